import { area, intersect } from '../../api/boxes.ts';
import { inputError } from '../../api/errors.ts';
import type { Size } from '../../api/geometry.ts';
import { BACKGROUND, boxesInForce, type GuessFile, type MarkedImage, type SegmentOptions } from './api/segment.ts';
import { decodePhoto, type Photo } from '../../io/images/decode.ts';
import { readLabels } from '../../io/images/labels.ts';
import { UNLABELLED } from '../../solvers/crf/refine/guess.ts';
import type { LabelMap } from '../../solvers/imaging/resize.ts';
import { Segmenter, type SegmentRequest } from '../../solvers/segmentation/segmenter.ts';
import type { Job } from '../../host/job.ts';
import { readGuess } from './refine-inputs.ts';

export async function readScribbles(file: string, size: Size): Promise<LabelMap> {
  const { width, height, data, palette } = await readLabels(file, size);
  const labelOf = Uint8Array.from({ length: 256 }, (_, value) => {
    // Tools that shrink a grey PNG give it a palette, whose indices mean nothing.
    const shades = palette?.[value] ?? [value];
    return shades.every((shade) => shade === 255) ? 1 : shades.every((shade) => shade === 0) ? BACKGROUND : UNLABELLED;
  });
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = labelOf[data[pixel]];
  return { width, height, data };
}

/** A photograph, its segmenter and the files that go with it, each read once. */
export class SegmentSession implements Disposable {
  private guess?: SegmentRequest['guess'];

  private constructor(
    readonly size: Size,
    readonly segmenter: Segmenter,
    private readonly scribbles?: LabelMap,
  ) {}

  static async open({ file, scribbles }: MarkedImage, job: Job, decoded?: Photo): Promise<SegmentSession> {
    const photo = decoded ?? (await decodePhoto(file));
    const size = { width: photo.width, height: photo.height };
    const strokes = scribbles === undefined ? undefined : await readScribbles(scribbles, size);
    return new SegmentSession(
      size,
      job.solve(() => new Segmenter(photo)),
      strokes,
    );
  }

  async request(image: MarkedImage, options: SegmentOptions, job: Job): Promise<SegmentRequest> {
    const { file, edits, weights } = image;
    const { width, height } = this.size;
    if (boxesInForce(edits).some(({ box }) => area(intersect(box, { x: 0, y: 0, width, height })) === 0))
      throw inputError(file, `the box lies outside the photograph, which is ${width} × ${height} pixels`);
    const guess = image.guess && (await this.guessIn(image.guess, job));
    return { edits, scribbles: this.scribbles, guess, weights, options, seed: job.seed };
  }

  [Symbol.dispose](): void {
    this.segmenter[Symbol.dispose]();
  }

  private async guessIn({ form, file }: GuessFile, job: Job): Promise<SegmentRequest['guess']> {
    const name = `${form} ${file}`;
    if (this.guess?.name !== name) this.guess = { ...(await readGuess({ [form]: file }, this.size, job)).guess, name };
    return this.guess;
  }
}
