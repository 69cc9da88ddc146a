// A relief, like a coin or an inscription, under a lamp that moves round it.
import { blurred, camera, deadLeaves, mirroredAt, plane, warped } from './scenes.ts';

/** Gives a shot for a lamp at `degrees` round the relief, and a camera that has moved by `motion`. */
export function reliefShots(size, { paint = 0.1, seed = 1 } = {}) {
  const whole = { width: size.width + 60, height: size.height + 60 };
  const [heights, albedo] = [blurred(deadLeaves(whole, seed), 1), deadLeaves(whole, seed + 1)];
  return (degrees, motion) => {
    const [across, down] = [Math.cos, Math.sin].map((part) => 0.8 * part((degrees * Math.PI) / 180));
    const lit = plane(whole, (x, y, i) => {
      const slopeX = (mirroredAt(heights, x + 1, y) - mirroredAt(heights, x - 1, y)) / 70;
      const slopeY = (mirroredAt(heights, x, y + 1) - mirroredAt(heights, x, y - 1)) / 70;
      const shade = Math.max(0.6 - across * slopeX - down * slopeY, 0) / Math.hypot(1, slopeX, slopeY);
      return (15 + 200 * shade) * (1 - paint + (paint * albedo.data[i]) / 128);
    });
    const matrix = camera(whole, size, motion);
    return { matrix, picture: warped(lit, matrix, size) };
  };
}
