export { expandCells, expandPlane, planeEnergies, startAtRandom, startBySweep } from './cells';
export { censusRows, censusVolume } from './census';

export { prepareRegressions } from './guided';
export { medianOfPlanes } from './median';
export { stereoMoveBytes } from './move';
export { initStereoView, setStereoCost, setStereoSupport, stereoViewBytes } from './view';
export { enlargeField } from './enlarge';
export { levelRanges, shiftCosts } from './sampling';
export {
  applyVisibilityMove,
  initVisibilityScene,
  numberMovable,
  sightLabel,
  visibilityEnergy,
  visibilitySceneBytes,
  writeVisibilityMove,
} from './visibility';
