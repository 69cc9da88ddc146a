import type { Members } from './points.ts';

/** A kind of model, bound to the points that it may explain. Costs are in nats. */
export interface ModelFamily<Model> {
  /** A minimal sample has this many points. */
  sampleSize: number;
  /** The model through a sample, with a noise level guessed from the points near it. Undefined if it is degenerate. */
  propose(sample: Members, nearby: Members): Model | undefined;
  /** A quick fit, which may go far from the model that the members had. */
  fit(members: Members, previous: Model): Model | undefined;
  /** A step towards the model under which the members are likeliest. */
  refine(members: Members, model: Model): Model | undefined;
  /** Models worth proposing beside one in use, which refining it could never reach. */
  variations?(members: Members, model: Model): Model[];
  /** For every point, minus the logarithm of the model's density over that of uniform outliers. */
  costs(model: Model): Float64Array;
  /** What it takes to state the model, as precisely as its noise warrants. */
  complexity(model: Model): number;
}

export interface ModelCosts<Model> {
  family: ModelFamily<Model>;
  /** A model's label cost in nats, given its complexity. */
  labelCost(complexity: number): number;
}
