// The window and the command line choose photographs and results in the same way.
import type { CommonRecipe, ResultRow } from '../../db/results.ts';

/** Most tools' outcomes end with these fields of the operation's report. */
export interface CommonOutcome {
  solveSeconds: number;
  warnings: string[];
}

/** Both the project's rows and the window's descriptions of photographs have these fields. */
export interface Excludable {
  id: number;
  excluded: boolean;
}

export const inUse = <Image extends Excludable>(images: Image[]): Image[] => images.filter(({ excluded }) => !excluded);

/** Such a result belongs to one of its photographs: the one in the place `reference`, or else the first. */
export type PhotoResult = ResultRow<CommonRecipe & { reference?: number }>;

export const imageIdOf = ({ recipe }: PhotoResult): number => recipe.images[recipe.reference ?? 0].id;

/** Picks the newest result of each photograph that has one. `results` must be in order, newest first. */
export const newestOfEach = <Result extends PhotoResult>(results: Result[], images: { id: number }[]): Result[] =>
  images.flatMap(({ id }) => results.find((result) => imageIdOf(result) === id) ?? []);
