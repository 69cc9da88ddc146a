import { labelledScene } from './labelled-scene.ts';

/** The intersection over union of one label in a map and another in the truth. */
export function overlap(found, label, truth, trueLabel = label) {
  let [both, either] = [0, 0];
  for (let pixel = 0; pixel < truth.length; pixel++) {
    both += Number(found[pixel] === label && truth[pixel] === trueLabel);
    either += Number(found[pixel] === label || truth[pixel] === trueLabel);
  }
  return both / either;
}

/** `labelledScene` with its flower as label 1 and its band as label 2, a box round the flower and a stroke on each part. */
export function markedScene(width, height, options = {}) {
  const { image, truth } = labelledScene(width, height, options);
  const data = truth.data.map((label) => [0, 3, 7].indexOf(label));
  let [left, top, right, bottom] = [width, height, 0, 0];
  data.forEach((label, pixel) => {
    if (label !== 1) return;
    [left, right] = [Math.min(left, pixel % width), Math.max(right, pixel % width)];
    [top, bottom] = [Math.min(top, Math.floor(pixel / width)), Math.floor(pixel / width)];
  });
  const margin = Math.round(width / 40);
  const box = {
    x: left - margin,
    y: top - margin,
    width: right - left + 2 * margin,
    height: bottom - top + 2 * margin,
  };
  const centre = [(left + right) / 2 / width, (top + bottom) / 2 / height];
  const stroke = (label, [x, y], length) => ({
    kind: 'stroke',
    label,
    radius: width / 100,
    points: [-length, length].map((along) => [(x + along) * width, y * height]),
  });
  const strokes = [stroke(0, [0.5, 0.74], 0.4), stroke(1, centre, 0.1), stroke(2, [0.5, 0.93], 0.35)];
  return { image, truth: data, box: { kind: 'box', label: 1, box }, strokes };
}
