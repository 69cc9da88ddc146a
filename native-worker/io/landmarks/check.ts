import { inputError } from '../../api/errors.ts';
import { distance, type Size } from '../../api/geometry.ts';
import { LEAST_POINTS, type LandmarkedImage, visiblePoints } from '../../tools/landmarks/api/landmarks.ts';

/** The file that holds an image's points, and the photograph too if that is another. */
export const nameOf = ({ file, source }: LandmarkedImage): string =>
  source === undefined ? file : `${source} (for ${file})`;

/** All must have the number of points that most of them have, and show enough of those to be aligned by. */
export function checkShapes(images: LandmarkedImage[]): void {
  const tally = new Map<number, number>();
  for (const { points } of images) tally.set(points.length, (tally.get(points.length) ?? 0) + 1);
  const votes = ({ points }: LandmarkedImage): number => tally.get(points.length) ?? 0;
  const usual = images.reduce((leader, image) => (votes(image) > votes(leader) ? image : leader));
  for (const image of images) {
    const { length } = image.points;
    if (length !== usual.points.length)
      throw inputError(
        nameOf(image),
        `it has ${length} points, but ${usual.source ?? usual.file} has ${usual.points.length}`,
      );
    const shown = visiblePoints(image).filter((at) => at !== null);
    if (shown.length < LEAST_POINTS)
      throw inputError(nameOf(image), `only ${shown.length} of its points can be seen, and ${LEAST_POINTS} are needed`);
    if (shown.every((at) => distance(at, shown[0]) < 2))
      throw inputError(
        nameOf(image),
        'its points are all in one place; they must be in pixels, not in fractions or other units',
      );
  }
}

export function checkInside(image: LandmarkedImage, { width, height }: Size): void {
  const shown = visiblePoints(image).filter((at) => at !== null);
  const outside = shown.filter(([x, y]) => x < -1 || y < -1 || x > width || y > height);
  if (2 * outside.length > shown.length)
    throw inputError(
      nameOf(image),
      `most of its points lie outside the photograph, which is ${width} × ${height} pixels`,
    );
}
