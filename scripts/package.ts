// Packages the built app for this system: npm run package [-- TARGET...]
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { path7za } from '7zip-bin';
import { build, Platform } from 'electron-builder';
import { announce, ROOT, script } from '../main/setup/shell.ts';
import { appNotices, writeNotices } from './package/notices.ts';
import { obtainElectron, releaseFolder } from './setup/electron.ts';
import { requirePrograms } from './setup/system.ts';

/** Points electron-builder at tools that are here, and returns the targets that they suffice for. */
function prepareOffline(): string[] {
  requirePrograms({ 'dpkg-deb': 'dpkg' });
  chmodSync(path7za, 0o755);
  process.env.ELECTRON_BUILDER_7ZIP_PATH ??= path7za;
  // At its usual level, 7-Zip takes minutes over gzip to save a few per cent.
  process.env.ELECTRON_BUILDER_COMPRESSION_LEVEL ??= '3';
  process.env.CUSTOM_FPM_PATH ??= join(ROOT, 'scripts/package/dpkg-as-fpm.js');
  return ['deb', 'tar.gz'];
}

await script(async () => {
  const runtime = await obtainElectron();
  const output = releaseFolder(runtime);
  writeNotices('dist/notices', appNotices());
  // Releases are built on the current Electron, so a package that isn't says so in its name.
  const mark = runtime.official ? '' : `-fallback-electron-${runtime.version}`;
  const config = {
    electronDist: runtime.distribution,
    electronVersion: runtime.version,
    directories: { output },
    artifactName: `\${name}-\${version}-\${os}-\${arch}${mark}.\${ext}`,
    // A deb must name a home page.
    extraMetadata: { homepage: process.env.COALIGN_HOMEPAGE ?? 'file:///opt/Coalign/resources/manual/README.md' },
  };
  // electron-builder's tools come from where Electron does, so a machine that had to fall back can't get them either.
  const usual = runtime.official ? undefined : prepareOffline();
  const targets = Platform.current().createTarget(process.argv.length > 2 ? process.argv.slice(2) : usual);
  await build({ projectDir: ROOT, targets, config, publish: 'never' });
  announce(`the packages are in ${output}`);
});
