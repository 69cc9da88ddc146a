// A program written for release 0.1.0. It says what it saw, leaving out whatever a better solver may change.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FIXTURES = new URL('../../main/projects/fixtures/', import.meta.url);

const COMMANDS = {
  align: 'align photos/1.jpg photos/2.jpg --model translation --format png --composite mean --crop',
  apply: 'apply align/transforms.json photos/3.jpg photos/4.jpg --format jpeg --quality 80',
  find: 'find photos/1.jpg photos/2.jpg --box 100,80,32,32 --method exact --count 1 --crops',
  segment: 'segment cups/cup-1.jpg --box 25,20,100,88 --no-soft-edges',
  refine: 'refine cups/cup-1.jpg --mask segment/mask.png --solver mean-field --iterations 2',
  propagate: 'propagate cups/cup-1.jpg segment/mask.png cups/cup-2.jpg --route appearance',
  cosegment: 'cosegment cups/cup-1.jpg cups/cup-2.jpg cups/cup-3.jpg',
  fit: 'fit room/room-left.jpg room/room-right.jpg --model homography',
  regions: 'regions cups/cup-1.jpg --method colour',
  depth: 'depth room/room-left.jpg room/room-right.jpg --method expansion --max-disparity 12 --png',
  restore: 'restore cups/cup-1.jpg --region 0,0,24,24',
  landmarks: 'landmarks fit format-5.coalign/results/8/model.coalign-model cats/cat-3.jpg',
};

const shiftOf = (matrix) => [matrix.flat()[2], matrix.flat()[5]].map(Math.round);

export function useCommands(program, home) {
  cpSync(FIXTURES, home, { recursive: true });
  cpSync(new URL('format-5.coalign/originals', FIXTURES), home, { recursive: true });
  const coalign = (line) => spawnSync(process.execPath, [program, ...line.split(' ')], { cwd: home, encoding: 'utf8' });
  const [seen, results] = [{}, {}];
  for (const [name, line] of Object.entries(COMMANDS)) {
    const { status } = coalign(`${line} --out ${name} --threads 1 --seed 1 --quiet`);
    const result = (results[name] = JSON.parse(readFileSync(join(home, name, 'result.json'), 'utf8')));
    const files = readdirSync(join(home, name)).sort();
    seen[name] = { status, files, fields: Object.keys(result), version: result.version, operation: result.operation };
  }
  const [{ x, y }] = results.find.images[0].matches;
  seen.answers = { shift: shiftOf(results.align.frames[1].matrix), match: [x, y].map(Math.round) };

  coalign('project create Trip');
  coalign('project add Trip photos/1.jpg photos/2.jpg --set Pair');
  coalign('project run Trip align --model translation');
  const [{ files }] = JSON.parse(coalign('project export Trip align --format png --out trip --json').stdout).sets;
  const [{ name, images, results: stored }] = JSON.parse(coalign('project list Trip --json').stdout).sets;
  seen.project = { name, files, fields: [...Object.keys(images[0]), ...Object.keys(stored[0])] };

  coalign('recipe stack.json align --model translation --transforms-only {photos}');
  const batch = () => JSON.parse(coalign('batch stack.json room --out batch --json').stdout).runs[0].skipped;
  seen.batch = { skipped: [batch(), batch()] };
  return seen;
}

export async function useLibrary({ run, decodePhoto, CoalignError }, solvers, home) {
  cpSync(new URL('photos', FIXTURES), home, { recursive: true });
  const files = ['1.jpg', '2.jpg'].map((name) => join(home, name));
  const inputs = { frames: files.map((file) => ({ file })) };
  const request = { operation: 'align', inputs, options: { model: 'translation' }, out: join(home, 'out'), threads: 1 };
  await run(request);
  const { frames } = await run(request);
  const refusal = await run({ ...request, options: { model: 'wobbly' } }).catch((error) => error);

  const { Arena, alignFrame, alignOptions, preparePicture, gridEdges, minimise, potts, unmonitored } = solvers;
  const photos = await Promise.all(files.map((file) => decodePhoto(file)));
  const [arena, options] = [new Arena(), alignOptions.parse({ model: 'translation' })];
  const [reference, frame] = photos.map((photo) => preparePicture(arena, photo, false));
  const { matrix, verdict } = alignFrame({ reference, frame, seed: 0 }, options, unmonitored);
  arena[Symbol.dispose]();

  const noisy = [0, 0, 1, 0, 0, 2, 2, 0, 2, 2];
  const costs = Int32Array.from([0, 1, 2].flatMap((label) => noisy.map((seen) => (seen === label ? 0 : 3))));
  const edges = gridEdges({ width: noisy.length, height: 1 }, () => 2);
  const { labelling } = minimise({ sites: noisy.length, labels: 3, data: { costs }, edges, penalty: potts(3) });
  return {
    run: { shift: shiftOf(frames[1].matrix), verdict: frames[1].verdict, files: readdirSync(request.out).sort() },
    refusal: [refusal instanceof CoalignError, refusal.kind],
    alignFrame: { shift: shiftOf(matrix), verdict },
    minimise: labelling.join(''),
  };
}
