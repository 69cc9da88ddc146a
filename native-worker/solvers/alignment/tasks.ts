// The three steps of `alignFrame`, as tasks. Pictures and rough alignments pass between them as plain data.
import type { AlignOptions } from '../../tools/align/api/align.ts';
import { type Arena, defineTask } from '../../parallel/index.ts';
import { finishRoute } from './align-frame.ts';
import { chooseRoute, findRoutes, type FrameProblem, type Route, type Routes } from './chain.ts';
import { openPicture, type Picture, type SharedPicture, sharePicture } from './picture.ts';
import type { CoarseAlignment } from './search.ts';

export type SharedProblem = FrameProblem<SharedPicture>;
export type SharedAlignment = CoarseAlignment<SharedPicture>;

function withPictures<From, To>(
  { pair, hypothesis }: CoarseAlignment<From>,
  convert: (picture: From) => To,
): CoarseAlignment<To> {
  return { hypothesis, pair: { ...pair, reference: convert(pair.reference), frame: convert(pair.frame) } };
}

const share = (found: CoarseAlignment): SharedAlignment => withPictures(found, sharePicture);

const open = (arena: Arena, found: SharedAlignment): CoarseAlignment =>
  withPictures(found, (picture) => openPicture(arena, picture));

function mapRoutes<From, To>({ direct, link }: Routes<From>, convert: (found: From) => To): Routes<To> {
  return link ? { link: convert(link), direct: direct && convert(direct) } : { direct: convert(direct as From) };
}

/** A group's problems have one reference. Each thread opens it once, so that it finds its keypoints once. */
function problemOpener(groupArena: Arena): (arena: Arena, problem: SharedProblem) => FrameProblem {
  let reference: Picture | undefined;
  return (arena, { neighbour, ...problem }) => ({
    ...problem,
    reference: (reference ??= openPicture(groupArena, problem.reference)),
    frame: openPicture(arena, problem.frame),
    neighbour: neighbour && { ...neighbour, picture: openPicture(arena, neighbour.picture) },
  });
}

export const findRoutesTask = defineTask('findRoutes', (options: AlignOptions, groupArena) => {
  const opened = problemOpener(groupArena);
  return (problem: SharedProblem, { arena, monitor }) =>
    mapRoutes(findRoutes(arena, opened(arena, problem), options, monitor), share);
});

export const chooseRouteTask = defineTask('chooseRoute', (options: AlignOptions, groupArena) => {
  const opened = problemOpener(groupArena);
  return ([problem, shared]: [SharedProblem, Routes<SharedAlignment>], { arena, monitor }): Route<SharedAlignment> => {
    const routes = mapRoutes(shared, (found) => open(arena, found));
    const { found, isLink } = chooseRoute(arena, opened(arena, problem), routes, options, monitor);
    return { found: share(found), isLink };
  };
});

export const finishRouteTask = defineTask('finishRoute', (options: AlignOptions) => {
  return ([problem, { found, isLink }]: [SharedProblem, Route<SharedAlignment>], { arena, monitor }) =>
    finishRoute(problem, { found: open(arena, found), isLink }, options, monitor);
});
