// Other kernels may import Grid and Graph themselves, and solve in a thread's scratch memory without leaving WebAssembly.
export { countBackwardArcs, sortArcs } from './adjacency';
export {
  addMoveSites,
  addMoveTerms,
  addSubsetNode,
  copyCandidates,
  listExpansion,
  listSwap,
  proposeCut,
  proposeMerge,
  tallyLabelling,
  tallyLeastLosses,
  tallyProposal,
  tallySinkCapacity,
} from './moves';
export { addSeamGains, advanceCut } from './parallel-cut';
export { addGraphEdges, advanceGraphFlow, graphFlowBytes, initGraphFlow } from './graph';
export { addGridEdges, advanceGridFlow, gridFlowBytes, initGridFlow } from './grid';
export { flowValue, readSourceSide, setTerminal, setTerminals } from './network';
export { advanceStrips, plantColumn } from './block-search';
export { initSupports } from './flow-loops';
