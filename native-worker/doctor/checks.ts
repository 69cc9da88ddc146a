// Each part of the engine that depends on the runtime, tried on a tiny input.
import { setImmediate } from 'node:timers/promises';
import { builtFile } from '../parallel/built-file.ts';
import { CHARTS, type EngineCheck } from './api.ts';

const CHART_COLOURS = [
  [200, 50, 30],
  [40, 160, 70],
  [50, 70, 190],
  [128, 128, 128],
];
/** The lossy formats are within a few levels, and a broken decoder is not. */
const COLOUR_TOLERANCE = 10;
const THREAD_START_LIMIT_MS = 20_000;

async function checkSharp(): Promise<string> {
  const { versions } = (await import('../io/images/sharp.ts')).sharp;
  return `${versions.sharp}, libvips ${versions.vips}, ${'emscripten' in versions ? 'WebAssembly' : 'native'}`;
}

async function checkDecoder(name: string): Promise<string> {
  const { decodeForDisplay } = await import('../io/images/decode.ts');
  const { width, height, channels, data } = await decodeForDisplay(builtFile(`charts/${name}`));
  CHART_COLOURS.forEach((expected, quarter) => {
    const [x, y] = [(1 + 2 * (quarter % 2)) * (width / 4), (1 + 2 * (quarter >> 1)) * (height / 4)];
    const found = [...data.subarray((y * width + x) * channels).subarray(0, 3)];
    if (!expected.every((level, channel) => Math.abs(level - found[channel]) <= COLOUR_TOLERANCE))
      throw new Error(`a colour of ${expected.join()} was read as ${found.join()}`);
  });
  return '';
}

async function checkKernels(): Promise<string> {
  const { Arena, memoryLimit } = await import('../parallel/index.ts');
  const { warpPlane } = await import('../solvers/imaging/warp.ts');
  using arena = new Arena();
  const side = 512;
  const ramp = { width: side, height: side, data: arena.f32(side * side) };
  for (let at = 0; at < ramp.data.length; at++) ramp.data[at] = at % side;
  // Bicubic interpolation is exact on a ramp.
  const { data } = warpPlane(arena, ramp, [1, 0, 0.25, 0, 1, 0, 0, 0, 1]);
  for (let y = 8; y < side - 8; y++)
    if (!(Math.abs(data[y * side + 100] - 100.25) < 1e-3))
      throw new Error(`100.25 came out as ${data[y * side + 100]}`);
  return `SIMD, with ${Math.round(memoryLimit() / 2 ** 20)} MB to address`;
}

async function checkThreads(): Promise<string> {
  const { Arena, runTasks, threadCount } = await import('../parallel/index.ts');
  const { currentPool } = await import('../parallel/pool.ts');
  const { answerRollCall } = await import('./roll-call.ts');
  using arena = new Arena();
  const expected = threadCount();
  const call = { present: arena.i32(1), expected, deadline: Date.now() + THREAD_START_LIMIT_MS };
  const present = Math.min(...runTasks(arena, answerRollCall, call, Array.from({ length: expected })));
  if (present === expected) return `${expected} at once`;
  // A worker's error arrives as an event.
  await setImmediate();
  const [cause] = currentPool().lost.values();
  throw new Error(`only ${present} of ${expected} started${cause ? `: ${cause.message}` : ''}`);
}

/** Returns what a bug report should know of the part, and throws if it doesn't work. */
export function runCheck(check: EngineCheck): Promise<string> {
  if (check === 'sharp') return checkSharp();
  if (check === 'Kernels') return checkKernels();
  return check === 'Threads' ? checkThreads() : checkDecoder(CHARTS[check]);
}
