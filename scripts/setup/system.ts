import { announce, hasProgram, isRoot, run, SetupError } from '../../main/setup/shell.ts';

/** What Electron links against, by Debian's names. Some gained a suffix in Debian 13 and Ubuntu 24.04. */
const ELECTRON_LIBRARIES = ['libgtk-3-0t64 | libgtk-3-0', 'libasound2t64 | libasound2', 'libnss3', 'libgbm1'];

/** Installs Debian packages when we are root on Debian. Anywhere else, says how to. */
function install(packages: string[], missing: string[]): void {
  const args = ['satisfy', '--yes', '--no-install-recommends', packages.join(', ')];
  if (!isRoot || !hasProgram('apt-get')) {
    throw new SetupError(
      `this machine lacks ${missing.join(', ')}. On Debian or Ubuntu, run this and try again:\n` +
        `  sudo apt-get update && sudo apt-get satisfy "${packages.join(', ')}"`,
    );
  }
  announce(`installing ${packages.join(', ')}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['update'], { env });
  run('apt-get', args, { env });
}

/** Makes sure of programs on Linux, each given with the Debian package that holds it. */
export function requirePrograms(packageOf: Record<string, string>): void {
  if (process.platform !== 'linux') return;
  const missing = Object.keys(packageOf).filter((program) => !hasProgram(program));
  const packages = missing.map((program) => packageOf[program]);
  if (missing.length > 0) install(packages, missing);
}

export function requireElectronLibraries(executable: string): void {
  if (process.platform !== 'linux' || !hasProgram('ldd')) return;
  const missing = run('ldd', [executable]).match(/\S+(?= => not found)/g);
  if (missing) install(ELECTRON_LIBRARIES, [...new Set(missing)]);
}
