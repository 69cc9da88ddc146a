import { z } from 'zod';
import { fitOptions, fitResult } from './fit.ts';
import { size } from '../../../api/geometry.ts';
import { filePath, type Operation, stopReason } from '../../../api/operation.ts';
import { choice } from '../../../api/option-kinds.ts';

export const REGION_HINTS = {
  colour: 'Areas of like colour or tone, which need not be connected.',
  lossless: 'The regions that describe the picture exactly in the fewest bits.',
  lossy: 'The regions that describe the picture in few bits with little error.',
};

export const regionsOptions = z.object({
  method: choice('Method', 'How to divide one photograph. Two are always divided into planes.', 'colour', REGION_HINTS),
  // Of these, smoothness and proposals are for planes.
  ...fitOptions.omit({ model: true }).shape,
  coherence: z.number().min(0).max(10).default(1).meta({
    title: 'Coherence',
    description: 'Multiplies the cost of a boundary. Raise it for smoother regions.',
  }),
  tolerance: z.number().min(0.5).max(64).default(6).meta({
    title: 'Tolerance',
    description: 'For lossy coding: about how large the error may be, in grey levels of 255.',
  }),
});
export type RegionsOptions = z.infer<typeof regionsOptions>;

/** The label of a pixel that lies on no plane. */
export const NO_REGION = 255;

export const REGION_FILES = {
  labels: 'labels.png',
  outlines: 'regions.svg',
  table: 'regions.csv',
  reconstruction: 'reconstruction.png',
  aligned: 'aligned.png',
} as const;

const region = z.object({
  label: z.int(),
  pixels: z.int(),
  /** The mean, in 8-bit sRGB. */
  colour: z.tuple([z.int(), z.int(), z.int()]),
});
export type Region = z.infer<typeof region>;

/** The length of an ideal code for the 8-bit picture. No file of this length is written. */
const coding = z.object({
  bits: z.object({ intensities: z.number(), switches: z.number(), models: z.number(), total: z.number() }),
  bitsPerPixel: z.number(),
  /** Eight bits a sample, over the total. */
  ratio: z.number(),
  /** This is the reconstruction's root mean square error, in grey levels. */
  error: z.number(),
});
export type Coding = z.infer<typeof coding>;

export const regionsResult = z.object({
  size,
  /** Labelled from 1. A plane's region has the label of its homography. */
  models: z.array(region),
  coding: coding.optional(),
  /** Two photographs also give their matches and homographies. */
  planes: fitResult.optional(),
  /** This is the energy at the working size, in bits for coding and otherwise in nats. */
  energy: z.number(),
  energies: z.array(z.number()),
  stopReason,
});
export type RegionsResult = z.infer<typeof regionsResult>;

export const regionsOperation = {
  summary: 'Divide a photograph into regions of colour, of coding or, with a second one, of planes',
  inputs: z.object({
    image: filePath,
    /** The same scene from another place. It is then also aligned to `image`, plane by plane. */
    other: filePath.optional(),
  }),
  options: regionsOptions,
  result: regionsResult,
} satisfies Operation;
