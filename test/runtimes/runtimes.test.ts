// The built product on the oldest and the newest V8 to be had, with both builds of sharp.
import { fork, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Lane } from '../../main/engine/lane.ts';
import { ENGINE_CHECKS } from '../../native-worker/doctor/api.ts';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { newestNode, newestNodeFits } from '../../scripts/setup/newest-node.ts';
import { COALIGN, coalign, sample } from '../support/command.ts';
import { temporaryFolder } from '../support/files.ts';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const FRAMES = ['night-1.jpg', 'night-2.jpg', 'night-3.jpg'].map(sample);
const ROCKET = {
  file: sample('rocket.jpg'),
  edits: [{ kind: 'box', label: 1, box: { x: 300, y: 120, width: 44, height: 290 } }],
};

/** The app's engine process, as main supervises it. */
function engineOn(execPath, env) {
  const lane = new Lane(() => {
    const options = { execPath, env, execArgv: ['--import', path('parent-port.js')], serialization: 'advanced' };
    const child = fork(path('../../dist/app/engine.js'), options);
    return Object.assign(child, { postMessage: (order) => child.send(order) });
  });
  onTestFinished(() => lane.close());
  return lane;
}

const RUNTIMES = [
  { node: 'this', sharp: 'wasm' },
  ...(newestNodeFits ? ['native', 'wasm'].map((sharp) => ({ node: 'the newest', sharp })) : []),
];

describe.each(RUNTIMES)('$node Node with $sharp sharp', ({ node, sharp }) => {
  const env = { ...process.env, COALIGN_SHARP: sharp };
  let executable;
  beforeAll(async () => void (executable = node === 'this' ? process.execPath : await newestNode()));

  test('doctor finds that every decoder, the kernels, the threads and SQLite work', () => {
    const { status, stdout, stderr } = spawnSync(executable, [COALIGN, 'doctor'], { env, encoding: 'utf8' });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    for (const check of [...ENGINE_CHECKS, 'SQLite']) expect(stdout).toContain(`\n${check}: works`);
    expect(stdout).toMatch(sharp === 'wasm' ? /^sharp: .*WebAssembly/m : /^sharp: .*native/m);
  });

  test("the app's engine aligns photographs and cuts out a subject on two threads, and writes both", async () => {
    const [engine, out] = [engineOn(executable, env), temporaryFolder()];
    const run = (operation, inputs, options) => engine.call('run', { operation, inputs, options, out, threads: 2 });
    const { frames } = await run('align', { frames: FRAMES.map((file) => ({ file })) }, { format: 'jpeg' });
    const truth = JSON.parse(readFileSync(sample('manifest.json'), 'utf8')).sets[1].photos;
    for (const [index, { verdict, matrix, output }] of frames.entries()) {
      expect(verdict).toBe('aligned');
      for (const shift of [2, 5]) expect(matrix[shift]).toBeCloseTo(truth[index].matrix[shift], 0);
      expect((await decodePhoto(join(out, output))).channels).toBe(3);
    }
    await run('segment', ROCKET);
    const { data, width, channels } = await decodePhoto(join(out, 'cutout.png'));
    const alphaAt = (x, y) => data[(y * width + x) * channels + 3];
    expect([alphaAt(322, 260), alphaAt(100, 100)]).toEqual([255, 0]);
    expect(await engine.call('check', 'Threads')).toBe('2 at once');
    for (const decoder of ['HEIC', 'RAW']) await engine.call('check', decoder);
  });
});

test('no source sets a V8 flag', () => {
  const sources = ['main', 'db', 'native-worker'].flatMap((folder) =>
    readdirSync(path(`../../${folder}`), { recursive: true }).map((name) => path(`../../${folder}/${name}`)),
  );
  expect(sources.length).toBeGreaterThan(100);
  expect(
    sources.filter((file) => file.endsWith('.ts') && readFileSync(file, 'utf8').includes('setFlagsFromString')),
  ).toEqual([]);
});

describe.runIf(process.platform === 'linux')('under an address-space limit', () => {
  const limited = (gigabytes, args) =>
    spawnSync('sh', ['-c', `ulimit -v ${gigabytes * 2 ** 20} && exec "$@"`, 'sh', process.execPath, ...args], {
      encoding: 'utf8',
    });

  test.each([7, 16])('of %i GB, everything works', (gigabytes) => {
    const { status, stdout, stderr } = limited(gigabytes, [COALIGN, 'doctor']);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(stdout).toContain(`limited to ${gigabytes}.0 GB`);
  });

  test('of 4 GB, only HEIC and RAW are refused', () => {
    const failures = limited(4, [COALIGN, 'doctor']).stdout.match(/.*FAILED.*/g);
    expect(failures).toEqual([expect.stringMatching(/^HEIC.*7 GB/), expect.stringMatching(/^RAW.*7 GB/)]);
  });

  test('more threads than fit give the same result, and the exit code comes through', () => {
    const [free, tight] = [temporaryFolder(), temporaryFolder()];
    const command = ['align', ...FRAMES.slice(0, 2), sample('README.md'), '--transforms-only', '--quiet', '--out'];
    expect(coalign(...command, free).status).toBe(3);
    expect(limited(4, [COALIGN, ...command, tight, '--threads', '16']).status).toBe(3);
    const [expected, found] = [free, tight].map((out) => JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')));
    expect(found.frames).toEqual(expected.frames);
  });

  test('of 2 GB, it is refused in one line', () => {
    expect(limited(2, [COALIGN, 'doctor'])).toMatchObject({
      status: 1,
      stderr: 'coalign: the address space is limited to 2.0 GB (ulimit -v), and Coalign needs at least 4 GB\n',
    });
  });

  test('a program that loads the solvers without the flag is told of it', () => {
    const load = `try { require(${JSON.stringify(path('../../dist/kernels/pool-thread-tasks.cjs'))}) } catch (error) { console.log(error.kind, error.message) }`;
    expect(limited(8, ['-e', load]).stdout).toMatch(/^memory .*ulimit -v.*--disable-wasm-trap-handler\n$/);
  });
});
