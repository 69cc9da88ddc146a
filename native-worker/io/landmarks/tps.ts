// The format of tpsDig and other morphometric programs. Its y runs up from the bottom of the photograph.
import { inputError } from '../../api/errors.ts';
import { visiblePoints } from '../../tools/landmarks/api/landmarks.ts';
import {
  checkCount,
  type LandmarkEntry,
  type ListedShape,
  type PointCells,
  readCoordinates,
  readLines,
  spelled,
  splitPoint,
} from './entry.ts';

interface Specimen {
  line: number;
  cells: PointCells[];
  image?: string;
  id?: string;
}

const KEYWORD = /^([a-z]\w*)\s*=\s*(.*)$/i;

/** The points of a specimen's curves follow its landmarks. Its traced outlines, which vary in length, are left out. */
export async function readTps(file: string): Promise<LandmarkEntry[]> {
  const lines = await readLines(file);
  const specimens: Specimen[] = [];
  let section = '';
  for (let at = 0; at < lines.length;) {
    const { number, text } = lines[at++];
    const [, name = '', value] = KEYWORD.exec(text) ?? [];
    const keyword = name.toUpperCase();
    if (keyword === 'LM3') throw inputError(file, `line ${number}: its landmarks are in three dimensions`);
    if (keyword === 'LM') specimens.push({ line: number, cells: [] });
    const specimen = specimens.at(-1);
    if (!specimen) throw inputError(file, `line ${number}: a TPS file starts with LM= and the number of points`);
    if (!keyword) throw inputError(file, `line ${number}: there are more points than were declared`);
    if (keyword === 'IMAGE') specimen.image = value;
    if (keyword === 'ID') specimen.id = value;
    if (['LM', 'CURVES', 'OUTLINES'].includes(keyword)) section = keyword;
    if (keyword !== 'LM' && keyword !== 'POINTS') continue;

    if (!/^\d+$/.test(value)) throw inputError(file, `line ${number}: ${keyword}= must be followed by a whole number`);
    const first = at;
    while (at < first + Number(value) && at < lines.length && !KEYWORD.test(lines[at].text)) at++;
    if (at - first < Number(value))
      throw inputError(file, `line ${number}: it declares ${value} points, but ${at - first} follow`);
    if (section === 'OUTLINES') continue;
    checkCount(file, specimen.cells.length + at - first, specimen.line);
    specimen.cells.push(...lines.slice(first, at).map((line) => splitPoint(file, line)));
  }
  const points = readCoordinates(
    file,
    specimens.flatMap(({ cells }) => cells),
  );
  let taken = 0;
  return specimens.map(({ cells, image, id }) => ({
    image: image || (specimens.length > 1 ? id : undefined),
    points: points.slice(taken, (taken += cells.length)),
    hidden: [],
    upward: true,
  }));
}

/** A hidden point is written as -1 -1, which those programs take for missing. */
export function formatTps(images: ListedShape[]): string {
  const lines = images.flatMap((image, index) => [
    `LM=${image.points.length}`,
    ...visiblePoints(image).map((at) =>
      (at ? [at[0], image.size.height - 1 - at[1]] : [-1, -1]).map(spelled).join(' '),
    ),
    `IMAGE=${image.name.replace(/\p{Cc}/gu, '_')}`,
    `ID=${index}`,
  ]);
  return `${lines.join('\r\n')}\r\n`;
}
