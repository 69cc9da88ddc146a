// Installs the npm packages if any is missing or at another version. Plain JavaScript, since it runs before tsx is there.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @type {(file: string) => { version: string, dependencies: object, devDependencies: object }} */
const readManifest = (file) => JSON.parse(readFileSync(file, 'utf8'));

const { dependencies, devDependencies } = readManifest('package.json');
const installed = Object.entries({ ...dependencies, ...devDependencies }).every(([name, version]) => {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(manifest) && readManifest(manifest).version === version;
});

if (!installed) {
  const verb = existsSync('node_modules') ? 'install --no-save' : 'ci';
  // No package needs its install script. Electron's asks for a newer Node than we need, and npm would warn about it at length.
  const command = `npm ${verb} --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error`;
  process.exitCode = spawnSync(command, { shell: true, stdio: 'inherit' }).status ?? 1;
}
