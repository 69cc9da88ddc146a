// Carries a solved field to a photograph's own pixels. Surfaces are interpolated. At their edges a pixel joins the
// surface that is most like it in colour, and never takes a value between two.
import { clamp, doubleAt, floatAt, setFloat } from '../../imaging/kernels/lanes';

/** Neighbours whose values differ by no more than this lie on one surface. */
const SAME_SURFACE: f32 = 1.5;
/** A solved pixel one step farther away counts as this many levels less alike. */
const LEVELS_PER_STEP: f32 = 16;

/** A solved field, and the photograph to whose pixels it is carried. */
@unmanaged
class FieldEnlargement {
  samples: usize;
  sampleBytes: i32;
  photoChannels: i32;
  photoWidth: i32;
  photoHeight: i32;
  /** This homography takes the photograph's pixels to the field's. */
  matrix: usize;
  /** The field has one or two `channels` of values, three of colours, and a byte of occlusion. */
  values: usize;
  channels: i32;
  colours: usize;
  occluded: usize;
  width: i32;
  height: i32;
  /** A value becomes `gain` times itself plus `shift`, times the third coordinate that the matrix gives. */
  gain: f32;
  shift: f32;
}

function levelAt(field: FieldEnlargement, index: usize): f32 {
  const samples = field.samples;
  const sampleBytes = field.sampleBytes;
  if (sampleBytes == 1) return <f32>load<u8>(samples + index);
  return sampleBytes == 2 ? <f32>load<u16>(samples + 2 * index) / 257 : 255 * load<f32>(samples + 4 * index);
}

function valueDistance(values: usize, channels: i32, area: i32, first: i32, second: i32): f32 {
  const gap = abs(floatAt(values, first) - floatAt(values, second));
  return channels == 1 ? gap : max(gap, abs(floatAt(values, area + first) - floatAt(values, area + second)));
}

/** Writes some rows of the photograph's values and occlusions, counted from `top`. */
export function enlargeField(
  begin: i32,
  end: i32,
  top: i32,
  field: FieldEnlargement,
  out: usize,
  occluded: usize,
): void {
  const matrix = field.matrix;
  const values = field.values;
  const channels = field.channels;
  const colours = field.colours;
  const width = field.width;
  const height = field.height;
  const photoWidth = field.photoWidth;
  const area = width * height;
  const colourStep = <usize>(field.photoChannels >= 3);
  for (let y = top + begin; y < top + end; y++) {
    for (let x = 0; x < photoWidth; x++) {
      const scale = 1.0 / (doubleAt(matrix, 6) * x + doubleAt(matrix, 7) * y + doubleAt(matrix, 8));
      const placeX = <f32>(scale * (doubleAt(matrix, 0) * x + doubleAt(matrix, 1) * y + doubleAt(matrix, 2)));
      const placeY = <f32>(scale * (doubleAt(matrix, 3) * x + doubleAt(matrix, 4) * y + doubleAt(matrix, 5)));
      const left = <i32>floor(placeX);
      const upper = <i32>floor(placeY);
      let anchor = clamp(<i32>nearest(placeY), height) * width + clamp(<i32>nearest(placeX), width);

      let spread: f32 = 0;
      for (let corner = 0; corner < 4; corner++) {
        const far = clamp(upper - 1 + 3 * (corner >> 1), height) * width + clamp(left - 1 + 3 * (corner & 1), width);
        spread = max(spread, valueDistance(values, channels, area, anchor, far));
      }
      if (spread > SAME_SURFACE) {
        const sample = (<usize>y * <usize>photoWidth + <usize>x) * <usize>field.photoChannels;
        const red = levelAt(field, sample);
        const green = levelAt(field, sample + colourStep);
        const blue = levelAt(field, sample + 2 * colourStep);
        let least = f32.MAX_VALUE;
        for (let near = 0; near < 16; near++) {
          const nearX = clamp(left - 1 + (near & 3), width);
          const nearY = clamp(upper - 1 + (near >> 2), height);
          const at = nearY * width + nearX;
          let distance = abs(floatAt(colours, at) - red) + abs(floatAt(colours, area + at) - green);
          distance += abs(floatAt(colours, 2 * area + at) - blue);
          distance += LEVELS_PER_STEP * (abs(<f32>nearX - placeX) + abs(<f32>nearY - placeY));
          if (!(distance < least)) continue;
          least = distance;
          anchor = at;
        }
      }

      for (let channel = 0; channel < channels; channel++) {
        let value: f32 = 0;
        for (let corner = 0; corner < 4; corner++) {
          const cornerX = left + (corner & 1);
          const cornerY = upper + (corner >> 1);
          const at = clamp(cornerY, height) * width + clamp(cornerX, width);
          const source = valueDistance(values, channels, area, anchor, at) > SAME_SURFACE ? anchor : at;
          const share = (<f32>1 - abs(<f32>cornerX - placeX)) * (<f32>1 - abs(<f32>cornerY - placeY));
          value += share * floatAt(values, channel * area + source);
        }
        setFloat(
          out,
          (channel * field.photoHeight + y) * photoWidth + x,
          (field.gain * value + field.shift) / <f32>scale,
        );
      }
      store<u8>(occluded + <usize>(y * photoWidth + x), load<u8>(field.occluded + <usize>anchor));
    }
  }
}
