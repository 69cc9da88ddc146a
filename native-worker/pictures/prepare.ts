import { show } from '../io/images/display.ts';
import { sharp } from '../io/images/sharp.ts';

const LAYOUT = { width: 768, height: 512, channels: 3, depth: 8 } as const;

/**
 * Shows a made-up photograph, since sharp's WebAssembly build starts its threads as it needs them, and optimises a
 * codec only once that has done some work.
 */
export async function prepareCodecs(): Promise<void> {
  if (!('emscripten' in sharp.versions)) return;
  const texture = new Uint8Array(3 * LAYOUT.width * LAYOUT.height).map((_, at) => (at * at) % 61);
  const jpeg = await sharp(texture, { raw: LAYOUT }).jpeg({ optimiseCoding: false }).toBuffer();
  for (const shrink of [4, 16]) await show('', jpeg, LAYOUT, LAYOUT.width / shrink);
  await show('', await sharp(jpeg).resize(16).png().toBuffer(), LAYOUT);
}
