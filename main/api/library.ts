// What the window and the command line share about ordering and finding photographs.
import { z } from 'zod';

export const setName = z.string().trim().min(1).max(200);

export const sortOrder = z.object({ by: z.enum(['name', 'time']), reverse: z.boolean().default(false) });
export type SortOrder = z.input<typeof sortOrder>;

const folded = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

interface ListedImage {
  name: string;
  format: string;
  missing: boolean;
  changed: boolean;
  excluded: boolean;
}

/**
 * Passes a photograph if every word of the query is in its name, format or state, or in the further texts. Case and
 * accents are ignored.
 */
export function searchFor(query: string): (image: ListedImage, ...texts: (string | undefined)[]) => boolean {
  const words = folded(query).split(/\s+/);
  return (image, ...texts) => {
    const states = (['missing', 'changed', 'excluded'] as const).filter((state) => image[state]);
    const text = folded([image.name, image.format, ...states, ...texts].join(' '));
    return words.every((word) => text.includes(word));
  };
}
