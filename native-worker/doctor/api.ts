/** A file of each format, in `charts`. Each shows four quarters: red, green, blue and grey. */
export const CHARTS = {
  JPEG: 'chart.jpg',
  PNG: 'chart.png',
  TIFF: 'chart.tif',
  WebP: 'chart.webp',
  AVIF: 'chart.avif',
  GIF: 'chart.gif',
  HEIC: 'chart.heic',
  BMP: 'chart.bmp',
  RAW: 'chart.dng',
} as const;

export type EngineCheck = 'sharp' | keyof typeof CHARTS | 'Kernels' | 'Threads';

export const ENGINE_CHECKS = ['sharp', ...Object.keys(CHARTS), 'Kernels', 'Threads'] as EngineCheck[];
