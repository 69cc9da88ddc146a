// Aligns and cuts out the sample photographs with the command line, which needs no display: npm run demo [-- FOLDER]
import { join, parse, resolve } from 'node:path';
import samples from '../samples/manifest.json' with { type: 'json' };
import { ROOT, runAloud } from '../main/setup/shell.ts';

const out = process.argv[2] ? resolve(process.env.INIT_CWD ?? '.', process.argv[2]) : 'demo';
const [bracket, night, subjects] = samples.sets;
const pathOf = ({ file }: { file: string }): string => join('samples', file);

function coalign(...args: string[]): void {
  console.log(`coalign ${args.join(' ')}`);
  runAloud(process.execPath, ['dist/cli/coalign.js', ...args]);
}

coalign('align', ...bracket.photos.map(pathOf), '--crop', '--format', 'jpeg', '--out', join(out, 'bracket'));
coalign(
  'align',
  ...night.photos.map(pathOf),
  '--crop',
  '--composite',
  'sigma-clip',
  '--format',
  'png',
  '--out',
  join(out, 'night'),
);
for (const photo of subjects.photos) {
  if (!('box' in photo && photo.box)) continue;
  const { x, y, width, height } = photo.box;
  const hints = ['--box', [x, y, width, height].join()];
  if ('scribbles' in photo && photo.scribbles) hints.push('--scribbles', join('samples', photo.scribbles));
  coalign('segment', pathOf(photo), ...hints, '--out', join(out, parse(photo.file).name));
}
console.log(`\nThe aligned frames, the composite, the masks and the cut-outs are in ${resolve(ROOT, out)}`);
