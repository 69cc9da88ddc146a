export { expandCells, expandPlane, planeEnergies, startAtRandom, startBySweep } from './cells';
export { censusRows, censusVolume } from './census';
export { prepareRegressions } from './guided';
export { medianOfPlanes } from './median';
export { stereoMoveBytes } from './move';
export { enlargeField } from './enlarge';
export { levelRanges, shiftCosts } from './birchfield-tomasi';
export {
  addVisibilitySites,
  addVisibilityTerms,
  applyVisibilityMove,
  findCorrespondences,
  startCorrespondences,
  visibilityEnergies,
} from './visibility';
