import { sharp } from '../images/sharp.ts';

const profiles = new Map<string, Buffer | undefined>();

/** One of the ICC profiles that come with sharp, which gives them out only inside an image. */
export async function builtInProfile(space: 'srgb' | 'p3'): Promise<Buffer | undefined> {
  if (!profiles.has(space)) {
    const pixel = sharp({ create: { width: 1, height: 1, channels: 3, background: 'black' } });
    profiles.set(space, (await sharp(await pixel.withIccProfile(space).png().toBuffer()).metadata()).icc);
  }
  return profiles.get(space);
}
