import { basename } from 'node:path';
import type { NamedLabel, readAnnotationsOperation } from './api/annotations.ts';
import { inputError, isInputError } from '../../api/errors.ts';
import { splitPage, stemOf } from '../../api/pages.ts';
import { BACKGROUND, MAX_LABEL } from './api/segment.ts';
import type { Category, AnnotationEntry } from '../../io/annotations/entry.ts';
import { findEntries } from '../../io/annotations/find-entries.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { folded } from '../../io/files/paths.ts';
import type { Job, Runner } from '../../host/job.ts';
import type { InputsOf, ResultOf } from '../../api/operation.ts';

type Image = InputsOf<typeof readAnnotationsOperation>['images'][number];
type ReadResult = ResultOf<typeof readAnnotationsOperation>;

const BACKGROUND_NAME = /^_*background_*$|^__ignore__$/i;
const UNNAMED = 'Unnamed';
/** What bytes of an old code page become. */
const UNDECODED = '\ufffd';
const UNMATCHED = { skipped: 'it has no annotations there' };
const LONGEST_NAME = 100;

/** Gives each class the label of its name, or a new one: of the file's own value, if that is free. */
class Numbering {
  readonly added: ReadResult['added'] = [];

  constructor(private readonly known: NamedLabel[]) {}

  labelOf({ name: given, value: wanted = NaN, colour }: Category, origin: string): number {
    const labels = [...this.known, ...this.added];
    const name =
      given
        ?.normalize()
        .replace(/\p{Cc}/gu, ' ')
        .trim()
        .slice(0, LONGEST_NAME) || undefined;
    if (name === undefined && wanted <= MAX_LABEL) return wanted;
    if (name?.includes(UNDECODED))
      throw inputError(origin, `the name "${name}" is not in UTF-8; save it in that encoding`);
    if (BACKGROUND_NAME.test(name ?? '')) return BACKGROUND;
    // Case counts, since the classes may be letters.
    const same = labels.find((label) => label.name.normalize() === (name ?? UNNAMED));
    if (same) return same.value;
    const free = Array.from({ length: MAX_LABEL }, (_, index) => index + 1).filter(
      (value) => !labels.some((label) => label.value === value),
    );
    if (free.length === 0)
      throw inputError(origin, `"${name}" would be one more than the ${MAX_LABEL} labels that a project can have`);
    const value = free.includes(wanted) ? wanted : free[0];
    this.added.push({
      value,
      name: name ?? UNNAMED,
      colour: /^#[0-9a-f]{6}$/i.exec(colour ?? '')?.[0].toLowerCase(),
    });
    return value;
  }
}

const lastPart = (path: string): string => folded(path.replace(/^.*[/\\]/s, ''));

/** Finds a photograph's entry. No mask may land on the wrong photograph, so a doubtful match is an error. */
function matcher(entries: AnnotationEntry[]): (image: Image) => AnnotationEntry | undefined {
  const byStem = new Map<string, AnnotationEntry[]>();
  for (const entry of entries) {
    const stem = folded(stemOf(entry.name));
    byStem.set(stem, [...(byStem.get(stem) ?? []), entry]);
  }
  return ({ file, stem }) => {
    const exact = byStem.get(folded(stemOf(file)))?.filter(({ name }) => lastPart(name) === lastPart(file)) ?? [];
    const alike = byStem.get(folded(stem)) ?? exact;
    const matches = alike.length > 1 && exact.length > 0 ? exact : alike;
    if (matches.length < 2) return matches.at(0);
    const names = matches.slice(0, 2).map(({ name, origin }) => `${name} in ${basename(origin)}`);
    throw inputError(file, `both ${names.join(' and ')} could be its annotations`);
  };
}

function checkSize({ origin, name, size }: AnnotationEntry, image: Image): void {
  const [width, height] = [size.width || image.width, size.height || image.height];
  if (width === image.width && height === image.height) return;
  const hint = width === image.height && height === image.width ? '; it was annotated without its EXIF rotation' : '';
  throw inputError(
    origin,
    `${name} is ${width} × ${height} pixels there, but the photograph is ${image.width} × ${image.height}${hint}`,
  );
}

async function rasterise(
  entry: AnnotationEntry,
  image: Image,
  output: string,
  numbering: Numbering,
  job: Job,
): Promise<ReadResult['images'][number]> {
  checkSize(entry, image);
  const { width, height } = image;
  const labels = { width, height, data: new Uint8Array(width * height) };
  await entry.paint({
    ...labels,
    labelOf: (category) => numbering.labelOf(category, entry.origin),
    warn: (message) => job.warnOnce(message),
  });
  if (labels.data.every((label) => label === BACKGROUND)) return { skipped: 'its annotations mark no object' };
  await writeLabels(job.out, output, labels);
  return { output, origin: basename(entry.origin) };
}

export const runReadAnnotations: Runner<typeof readAnnotationsOperation> = async (
  { source, images, known },
  _,
  job,
) => {
  const { entries, faults } = await findEntries(
    source,
    images.map(({ file }) => splitPage(file).file),
  );
  for (const fault of faults) job.warn(fault);
  const [entryFor, numbering, monitor] = [matcher(entries), new Numbering(known), job.stage('Reading annotations')];
  const outcomes: ReadResult['images'] = [];
  for (const [index, image] of images.entries()) {
    monitor(index / images.length);
    try {
      const entry = entryFor(image);
      outcomes.push(entry ? await rasterise(entry, image, `${index}.png`, numbering, job) : UNMATCHED);
    } catch (error) {
      if (!isInputError(error)) throw error;
      outcomes.push({ error: error.message });
    }
  }
  if (outcomes.every((outcome) => outcome === UNMATCHED)) {
    const [{ name }] = entries;
    const advice = name.includes(UNDECODED) ? '; save it as UTF-8' : '';
    throw inputError(
      source,
      `it annotates ${name}${entries.length > 1 ? ' and others' : ''}, but no photograph of the set${advice}`,
    );
  }
  return { images: outcomes, added: numbering.added };
};
