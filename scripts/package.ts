// Packages the built app as a folder, with no network: npm run package
// Other targets download their tools: npm run package -- AppImage deb
import { type Configuration, build, Platform } from 'electron-builder';
import { obtainElectron } from './setup/electron.ts';
import { announce, ROOT, script } from './setup/shell.ts';

await script(async () => {
  const { official, version, distribution } = await obtainElectron();
  const config: Configuration = { electronDist: distribution, electronVersion: version };
  if (!official) {
    // Releases are built on the current Electron, so a package that isn't says so in its name.
    const mark = `fallback-electron-${version}`;
    config.directories = { output: `release/${mark}` };
    config.artifactName = `\${name}-\${version}-\${os}-\${arch}-${mark}.\${ext}`;
  }
  const targets = Platform.current().createTarget(process.argv.length > 2 ? process.argv.slice(2) : 'dir');
  await build({ projectDir: ROOT, targets, config, publish: 'never' });
  announce(`the package is in ${config.directories?.output ?? 'release'}`);
});
