// Immerkær's filter at scattered places of a photograph.
import { doubleAt, setDouble } from '../../imaging/kernels/lanes';

@unmanaged
class NoiseProbe {
  samples: usize;
  sampleBytes: i32;
  channels: i32;
  width: i32;
  /** The channel is this mix of one or three colours, as doubles, times the gain. */
  axis: usize;
  colours: i32;
  gain: f64;
  /** If this is set, it has a byte for each pixel. */
  painted: usize;
  /** The filter's taps are `gap` pixels apart, and its places `stride`, with so many columns of them. */
  gap: i32;
  stride: i32;
  columns: i32;
}

function channelOf(probe: NoiseProbe, pixel: i32): f64 {
  let value: f64 = 0;
  for (let colour = 0; colour < probe.colours; colour++) {
    const at = probe.samples + (<usize>pixel * <usize>probe.channels + <usize>colour) * <usize>probe.sampleBytes;
    const sample =
      probe.sampleBytes == 1 ? <f64>load<u8>(at) : probe.sampleBytes == 2 ? <f64>load<u16>(at) : <f64>load<f32>(at);
    value += doubleAt(probe.axis, colour) * sample;
  }
  return isFinite(value) ? probe.gain * value : 0;
}

/** The size of the response, or infinity where the pixels are painted or all alike. */
function responseAt(probe: NoiseProbe, corner: i32): f64 {
  const first = channelOf(probe, corner);
  let response: f64 = 0;
  let isFlat = true;
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) {
      const pixel = corner + probe.gap * (row * probe.width + column);
      if (probe.painted && load<u8>(probe.painted + <usize>pixel)) return Infinity;
      const value = channelOf(probe, pixel);
      response += <f64>((row == 1 ? -2 : 1) * (column == 1 ? -2 : 1)) * value;
      isFlat = isFlat && value == first;
    }
  }
  return isFlat ? Infinity : abs(response);
}

/** Writes the responses of some rows of places, as doubles. */
export function noiseResponses(begin: i32, end: i32, probe: NoiseProbe, responses: usize): void {
  for (let row = begin; row < end; row++)
    for (let column = 0; column < probe.columns; column++)
      setDouble(
        responses,
        row * probe.columns + column,
        responseAt(probe, probe.stride * (row * probe.width + column)),
      );
}
