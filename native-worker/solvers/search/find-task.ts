import { defineTask } from '../../parallel/index.ts';
import type { FindOptions } from '../../tools/find/api/find.ts';
import type { Raster } from '../imaging/raster.ts';
import { findTemplates } from './find.ts';
import { Searchable } from './searchable.ts';

/** Searches one photograph. A thread keeps what it has computed of the templates for the next one. */
export const findTask = defineTask(
  'find',
  ({ templates, options }: { templates: Raster[]; options: FindOptions }, groupArena) => {
    const searchables = templates.map((template) => new Searchable(template, groupArena));
    return (photo: Raster, { arena, monitor }) => {
      using image = new Searchable(photo);
      const { heat, ...findings } = findTemplates(arena, image, searchables, options, monitor);
      return { ...findings, heat: { width: heat.width, height: heat.height, data: heat.data } };
    };
  },
);
