import { inputError } from '../../api/errors.ts';
import { type findOperation, type FindOptions, searchMethod } from './api/find.ts';
import type { Box, Size } from '../../api/geometry.ts';
import type { Photo } from '../../io/images/decode.ts';
import type { Raster } from '../../solvers/imaging/raster.ts';
import { wholeOf } from '../../solvers/motion/models.ts';
import { fits, isFlat } from '../../solvers/search/find.ts';
import { LEAST_ROTATED_SIDE } from '../../solvers/search/rotated/search.ts';
import { cutOut, Searchable } from '../../solvers/search/searchable.ts';
import type { InputsOf } from '../../api/operation.ts';

export interface Template {
  file: string;
  /** What was asked for, less whatever lay outside the image. */
  box: Box;
  pixels: Raster;
}

const LEAST_SIDE = 3;

const sizeText = ({ width, height }: Size): string => `${width} × ${height}`;

function clip(box: Box, photo: Photo): Box {
  const [x, y] = [Math.max(box.x, 0), Math.max(box.y, 0)];
  const [width, height] = [
    Math.min(box.x + box.width, photo.width) - x,
    Math.min(box.y + box.height, photo.height) - y,
  ];
  if (width > 0 && height > 0) return { x, y, width, height };
  const given = `${box.x},${box.y},${box.width},${box.height}`;
  throw inputError(photo.file, `the box ${given} lies outside the image, which is ${sizeText(photo)}`);
}

export function cutTemplate(
  photo: Photo,
  { file, box: asked }: InputsOf<typeof findOperation>['templates'][number],
  { method }: FindOptions,
): Template {
  const box = asked ? clip(asked, photo) : wholeOf(photo);
  const least = method === 'rotated' ? LEAST_ROTATED_SIDE : LEAST_SIDE;
  if (Math.min(box.width, box.height) < least)
    throw inputError(file, `the template is only ${sizeText(box)} pixels; it needs ${least} each way`);
  const pixels = cutOut(photo, box, photo.data.slice(0, box.width * box.height * photo.channels));
  using searchable = new Searchable(pixels);
  if (!isFlat(searchable)) return { file, box, pixels };
  throw inputError(file, 'the template is flat, all of one brightness; choose a part with some detail');
}

/** Refuses a photograph that can hold none of the templates. */
export function checkRoom(photo: Photo, templates: Template[], options: FindOptions): void {
  const methods = options.method === 'auto' ? searchMethod.options : [options.method];
  if (templates.some(({ box }) => methods.some((method) => fits(method, box, photo, options)))) return;
  throw inputError(
    photo.file,
    `the template (${sizeText(templates[0].box)}) is larger than this image (${sizeText(photo)})`,
  );
}
