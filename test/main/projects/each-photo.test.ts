import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eachPhoto } from '../../../main/projects/each-photo.ts';
import { CoalignError } from '../../../native-worker/api/errors.ts';

/** Runs `work` on five photographs of a megapixel, of which the later ones end sooner. */
async function runFive(limits, work = () => {}) {
  const project = { image: (id) => ({ path: `${id}.png`, width: 1024, height: 1024, depth: 8 }) };
  const seen = { running: 0, most: 0, started: [], fractions: [] };
  const engine = { limits, progress: ({ fraction }) => seen.fractions.push(fraction) };
  const items = [0, 1, 2, 3, 4].map((imageId) => ({ imageId }));
  const outcome = await eachPhoto(project, engine, items, async ({ imageId }, _part, earlier) => {
    seen.started.push(imageId);
    seen.most = Math.max(seen.most, ++seen.running);
    try {
      for (let turn = imageId; turn < 5; turn++) await setImmediate();
      await work(imageId, seen, earlier);
      return imageId;
    } finally {
      seen.running--;
    }
  }).catch((error) => ({ error }));
  return { ...seen, ...outcome };
}

test.each([
  [{ threads: 1 }, 1],
  [{ threads: 2 }, 3],
  [{ threads: 8, memory: 45 }, 2],
])('within %o, %i photographs run at once, and their results keep their order', async (limits, most) => {
  const stored = [];
  const run = await runFive(limits, (imageId, _, earlier) => earlier.then(() => stored.push(imageId)));
  expect(run).toMatchObject({ most, values: [0, 1, 2, 3, 4] });
  expect(stored).toEqual(run.values);
  expect(run.fractions).toEqual(run.fractions.toSorted());
});

test('a bad file fails alone, and one that lacked memory beside others is tried again alone', async () => {
  const { values, failures } = await runFive({ threads: 2 }, (imageId, { running }) => {
    if (imageId === 0) throw new CoalignError('input', 'it is damaged');
    if (imageId === 2 && running > 1) throw new CoalignError('memory', 'it is too large');
  });
  expect(values).toEqual([1, 2, 3, 4]);
  expect([...failures]).toEqual([[{ imageId: 0 }, 'it is damaged']]);
});

test('if every photograph fails, the job fails as the first did', async () => {
  const { error } = await runFive({ threads: 2 }, (imageId) => Promise.reject(new CoalignError('input', `${imageId}`)));
  expect(error.message).toBe('0');
});

test('any other error starts no more photographs, and waits for those that are running', async () => {
  const run = await runFive({ threads: 2 }, (imageId) => {
    if (imageId === 2) throw new CoalignError('output', 'the disk is full');
  });
  expect(run).toMatchObject({ error: { kind: 'output' }, started: [0, 1, 2], running: 0 });
});
