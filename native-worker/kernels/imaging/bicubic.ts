import { addProduct, doubleAt, floatAt, fourAt, mirror, offset, setFloat, setFour } from './lanes';

// Keys' weights (a = -0.5) of the samples at -1, 0, 1 and 2, for a fraction t.
function before(t: v128): v128 {
  return f32x4.mul(addProduct(f32x4.splat(-0.5), addProduct(f32x4.splat(1), f32x4.splat(-0.5), t), t), t);
}

function nearest(t: v128): v128 {
  return addProduct(f32x4.splat(1), addProduct(f32x4.splat(-2.5), f32x4.splat(1.5), t), f32x4.mul(t, t));
}

function next(t: v128): v128 {
  return f32x4.mul(addProduct(f32x4.splat(0.5), addProduct(f32x4.splat(2), f32x4.splat(-1.5), t), t), t);
}

function beyond(t: v128): v128 {
  return f32x4.mul(addProduct(f32x4.splat(-0.5), f32x4.splat(0.5), t), f32x4.mul(t, t));
}

function keysWeights(fraction: f32): v128 {
  const t = f32x4.splat(fraction);
  const cubic = addProduct(f32x4(1, -2.5, 2, -0.5), f32x4(-0.5, 1.5, -1.5, 0.5), t);
  return addProduct(f32x4(0, 1, 0, 0), addProduct(f32x4(-0.5, 0, 0.5, 0), cubic, t), t);
}

/** One sample, with mirrored borders. */
function sampleOne(plane: usize, width: i32, height: i32, x: i32, y: i32, fractionX: f32, fractionY: f32): f32 {
  const inside = x >= 1 && x + 2 < width;
  let down = keysWeights(fractionY);
  let sum = f32x4.splat(0);
  for (let dy = -1; dy <= 2; dy++) {
    const row = offset(plane, mirror(y + dy, height) * width);
    const samples = inside
      ? fourAt(row, x - 1)
      : f32x4(
          floatAt(row, mirror(x - 1, width)),
          floatAt(row, mirror(x, width)),
          floatAt(row, mirror(x + 1, width)),
          floatAt(row, mirror(x + 2, width)),
        );
    sum = addProduct(sum, samples, v128.shuffle<f32>(down, down, 0, 0, 0, 0));
    down = v128.shuffle<f32>(down, down, 1, 2, 3, 0);
  }
  sum = f32x4.mul(sum, keysWeights(fractionX));
  sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
  return f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1);
}

function blendFour(at: usize, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  const left = addProduct(f32x4.mul(v128.load(at), w0), v128.load(at, 4), w1);
  return f32x4.add(left, addProduct(f32x4.mul(v128.load(at, 8), w2), v128.load(at, 12), w3));
}

/** Four samples whose neighbourhoods lie side by side from `corner`, as they mostly do under small motion. */
function sampleAbreast(corner: usize, width: i32, fractionX: v128, fractionY: v128): v128 {
  const w0 = before(fractionX);
  const w1 = nearest(fractionX);
  const w2 = next(fractionX);
  const w3 = beyond(fractionX);
  let sum = f32x4.mul(blendFour(corner, w0, w1, w2, w3), before(fractionY));
  sum = addProduct(sum, blendFour(offset(corner, width), w0, w1, w2, w3), nearest(fractionY));
  sum = addProduct(sum, blendFour(offset(corner, 2 * width), w0, w1, w2, w3), next(fractionY));
  return addProduct(sum, blendFour(offset(corner, 3 * width), w0, w1, w2, w3), beyond(fractionY));
}

function rotate(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 1, 2, 3, 0);
}

/**
 * Samples `plane` at `matrix` (nine doubles) times (left + i, top), for i below `count` rounded up to a multiple of four.
 * A point less than `margin` inside the plane gets the value `outside`.
 */
export function sampleRun(
  plane: usize,
  width: i32,
  height: i32,
  matrix: usize,
  left: f64,
  top: f64,
  count: i32,
  margin: f32,
  outside: f32,
  out: usize,
): void {
  const depth = doubleAt(matrix, 6) * left + doubleAt(matrix, 7) * top + doubleAt(matrix, 8);
  const startX = doubleAt(matrix, 0) * left + doubleAt(matrix, 1) * top + doubleAt(matrix, 2);
  const startY = doubleAt(matrix, 3) * left + doubleAt(matrix, 4) * top + doubleAt(matrix, 5);
  // Positions are kept relative to a nearby pixel, so that single precision loses nothing on a large image.
  const baseX = <i32>min<f64>(max<f64>(startX / depth, 0), width);
  const baseY = <i32>min<f64>(max<f64>(startY / depth, 0), height);
  const firstX = f32x4.splat(<f32>(startX - baseX * depth));
  const firstY = f32x4.splat(<f32>(startY - baseY * depth));
  const stepX = f32x4.splat(<f32>(doubleAt(matrix, 0) - baseX * doubleAt(matrix, 6)));
  const stepY = f32x4.splat(<f32>(doubleAt(matrix, 3) - baseY * doubleAt(matrix, 6)));
  const firstDepth = f32x4.splat(<f32>depth);
  const stepDepth = f32x4.splat(<f32>doubleAt(matrix, 6));
  const leastX = f32x4.splat(margin - <f32>baseX);
  const leastY = f32x4.splat(margin - <f32>baseY);
  const mostX = f32x4.splat(<f32>(width - 1 - baseX) - margin);
  const mostY = f32x4.splat(<f32>(height - 1 - baseY) - margin);
  let along = f32x4(0, 1, 2, 3);
  for (let i = 0; i < count; i += 4, along = f32x4.add(along, f32x4.splat(4))) {
    const depths = addProduct(firstDepth, stepDepth, along);
    const x = f32x4.div(addProduct(firstX, stepX, along), depths);
    const y = f32x4.div(addProduct(firstY, stepY, along), depths);
    const withinX = v128.and(f32x4.ge(x, leastX), f32x4.le(x, mostX));
    const withinY = v128.and(f32x4.ge(y, leastY), f32x4.le(y, mostY));
    const within = i32x4.bitmask(v128.and(v128.and(withinX, withinY), f32x4.gt(depths, f32x4.splat(0))));
    let wholeX = f32x4.floor(x);
    let wholeY = f32x4.floor(y);
    let fractionX = f32x4.sub(x, wholeX);
    let fractionY = f32x4.sub(y, wholeY);
    const sameRow = f32x4.eq(wholeY, v128.shuffle<f32>(wholeY, wholeY, 0, 0, 0, 0));
    const inStep = f32x4.eq(f32x4.sub(wholeX, f32x4(0, 1, 2, 3)), v128.shuffle<f32>(wholeX, wholeX, 0, 0, 0, 0));
    if (within == 15 && i32x4.all_true(v128.and(sameRow, inStep))) {
      const column = baseX + <i32>f32x4.extract_lane(wholeX, 0);
      const row = baseY + <i32>f32x4.extract_lane(wholeY, 0);
      if (column >= 1 && column + 5 < width && row >= 1 && row + 2 < height) {
        setFour(out, i, sampleAbreast(offset(plane, (row - 1) * width + column - 1), width, fractionX, fractionY));
        continue;
      }
    }
    for (let lane = 0; lane < 4; lane++) {
      let value = outside;
      if ((within >> lane) & 1) {
        const column = baseX + <i32>f32x4.extract_lane(wholeX, 0);
        const row = baseY + <i32>f32x4.extract_lane(wholeY, 0);
        value = sampleOne(
          plane,
          width,
          height,
          column,
          row,
          f32x4.extract_lane(fractionX, 0),
          f32x4.extract_lane(fractionY, 0),
        );
      }
      setFloat(out, i + lane, value);
      wholeX = rotate(wholeX);
      wholeY = rotate(wholeY);
      fractionX = rotate(fractionX);
      fractionY = rotate(fractionY);
    }
  }
}
