import { type ListedShape, rounded } from './entry.ts';

const VISIBILITY = { unknown: 0, hidden: 1, seen: 2 };

/** COCO measures from the image's corner, half a pixel from our origin. */
export function formatKeypoints(images: ListedShape[]): string {
  const annotations = images.map(({ points, hidden }, index) => {
    const shifted = points.map((at) => at?.map((value) => rounded(value + 0.5)));
    const known = shifted.filter((at) => at !== undefined);
    const [[x, width], [y, height]] = [0, 1].map((axis) => {
      const values = known.map((at) => at[axis]);
      return [Math.min(...values), rounded(Math.max(...values) - Math.min(...values))];
    });
    return {
      id: index + 1,
      image_id: index + 1,
      category_id: 1,
      keypoints: shifted.flatMap((at, point) =>
        at ? [...at, hidden.includes(point) ? VISIBILITY.hidden : VISIBILITY.seen] : [0, 0, VISIBILITY.unknown],
      ),
      num_keypoints: known.length,
      bbox: [x, y, width, height],
      area: rounded(width * height),
      iscrowd: 0,
    };
  });
  const dataset = {
    info: { description: 'Landmarks from Coalign' },
    images: images.map(({ name, size }, index) => ({ id: index + 1, file_name: name, ...size })),
    categories: [
      { id: 1, name: 'subject', keypoints: images[0].points.map((_, point) => String(point + 1)), skeleton: [] },
    ],
    annotations,
  };
  return `${JSON.stringify(dataset)}\n`;
}
