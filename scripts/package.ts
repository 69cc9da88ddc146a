// Packages the built app as a folder, with no network: npm run package
// Other targets download their tools: npm run package -- AppImage deb
import { build, Platform } from 'electron-builder';
import { obtainElectron, releaseFolder } from './setup/electron.ts';
import { announce, ROOT, script } from './setup/shell.ts';

await script(async () => {
  const runtime = await obtainElectron();
  const output = releaseFolder(runtime);
  // Releases are built on the current Electron, so a package that isn't says so in its name.
  const mark = runtime.official ? '' : `-fallback-electron-${runtime.version}`;
  const config = {
    electronDist: runtime.distribution,
    electronVersion: runtime.version,
    directories: { output },
    artifactName: `\${name}-\${version}-\${os}-\${arch}${mark}.\${ext}`,
  };
  const targets = Platform.current().createTarget(process.argv.length > 2 ? process.argv.slice(2) : 'dir');
  await build({ projectDir: ROOT, targets, config, publish: 'never' });
  announce(`the package is in ${output}`);
});
