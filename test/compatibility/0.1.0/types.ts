// The types that release 0.1.0 exported, with the fields of their arguments and results. `npm run typecheck` checks them.
import type * as coalign from '../../../native-worker/index.ts';
import type * as solvers from '../../../native-worker/solvers/index.ts';

export type Operations = [
  Pick<coalign.CoalignError, 'kind' | 'message'>,
  Pick<coalign.Request, 'operation' | 'inputs' | 'options' | 'out' | 'threads' | 'memory' | 'seed'>,
  Pick<coalign.Report<'align'>, 'version' | 'operation' | 'options' | 'seed' | 'solveSeconds' | 'warnings'>,
  Pick<coalign.Observer, 'progress' | 'warning' | 'cancelled'>,
  Pick<coalign.Progress, 'fraction' | 'stage' | 'best'>,
  Pick<Awaited<ReturnType<typeof coalign.decodePhoto>>, 'width' | 'height' | 'channels' | 'data'>,
  coalign.Inputs<coalign.OperationName>,
  coalign.Options<coalign.OperationName>,
];

export type Solvers = [
  Pick<solvers.Arena, 'array' | 'u8' | 'u16' | 'i16' | 'i32' | 'f32' | 'f64' | 'like' | 'copy' | 'share' | 'perThread'>,
  Pick<solvers.LandmarkPlacer, 'place'>,
  Pick<solvers.LandmarkTrainer, 'add' | 'finish'>,
  Pick<
    solvers.Field,
    | 'count'
    | 'labels'
    | 'data'
    | 'strideBytes'
    | 'like'
    | 'clone'
    | 'plane'
    | 'planes'
    | 'range'
    | 'fill'
    | 'set'
    | 'setScaled'
    | 'setMix'
    | 'add'
    | 'setProduct'
    | 'setLog'
    | 'setSoftmax'
    | 'setProjection'
    | 'setIndicators'
    | 'setBest'
    | 'bestLabels'
    | 'dot'
    | 'cross'
    | 'addCombination'
    | 'selectLabels'
    | 'selectPoints'
    | 'largest'
    | 'negativeEntropy'
  >,
  Pick<typeof solvers.Field, 'zeros'>,
  Pick<solvers.Energy, 'sites' | 'labels' | 'data' | 'edges' | 'penalty' | 'labelCosts'>,
  Pick<solvers.GraphFlow, 'connect' | 'addEdges' | 'setTerminals' | 'setTerminal' | 'solve' | 'flow' | 'sourceSide'>,
  Pick<solvers.GridFlow, 'clear' | 'addEdges' | 'setTerminals' | 'setTerminal' | 'solve' | 'flow' | 'sourceSide'>,
  Pick<
    typeof solvers.PRIORS,
    'linear' | 'quadratic' | 'huber' | 'truncated-linear' | 'truncated-quadratic' | 'cauchy' | 'corrupted-gaussian'
  >,
  Pick<solvers.Raster, 'channels' | 'data' | 'width' | 'height'>,
  solvers.Monitor,
  Pick<solvers.Searchable, 'width' | 'height' | 'keep' | 'read' | 'grey' | 'colours'>,
  Pick<solvers.Hints, 'whole' | 'boxes' | 'rooms' | 'key' | 'confines' | 'region' | 'seeds' | 'draw' | 'trim'>,
  Pick<solvers.ColourPyramid, 'level' | 'crop'>,
  Pick<solvers.Segmenter, 'pyramid' | 'segment' | 'roughLabels' | 'prepare'>,
  Pick<Parameters<typeof solvers.alignFrame>[0], 'reference' | 'frame' | 'region' | 'neighbour' | 'start' | 'seed'>,
  Pick<
    Parameters<typeof solvers.alignFrame>[1],
    | 'method'
    | 'optimiser'
    | 'acceleration'
    | 'stepCorrection'
    | 'parameters'
    | 'lighting'
    | 'loss'
    | 'threshold'
    | 'gradient'
    | 'discardBoundary'
    | 'margin'
    | 'detail'
    | 'iterations'
    | 'tolerance'
    | 'model'
    | 'radial'
    | 'learnLighting'
    | 'lightingMethod'
    | 'lightingModes'
    | 'lightingRegions'
    | 'chain'
    | 'colour'
    | 'skipScales'
  >,
  Pick<
    ReturnType<typeof solvers.alignFrame>,
    | 'model'
    | 'radial'
    | 'matrix'
    | 'verdict'
    | 'reason'
    | 'score'
    | 'residual'
    | 'residualMap'
    | 'via'
    | 'errors'
    | 'stopReason'
  >,
  Pick<Parameters<typeof solvers.preparePicture>[1], 'channels' | 'data' | 'width' | 'height'>,
  Pick<ReturnType<typeof solvers.preparePicture>, 'channels' | 'ceiling' | 'width' | 'height'>,
  Pick<
    ConstructorParameters<typeof solvers.LandmarkPlacer>[1],
    'exampleCount' | 'features' | 'shape' | 'mesh' | 'exposure' | 'sightings' | 'levels'
  >,
  Pick<
    ConstructorParameters<typeof solvers.LandmarkPlacer>[2],
    'start' | 'turn' | 'method' | 'loss' | 'threshold' | 'stiffness' | 'iterations' | 'tolerance'
  >,
  Pick<
    ConstructorParameters<typeof solvers.LandmarkTrainer>[2],
    'variance' | 'shapeModes' | 'appearanceModes' | 'flexibility' | 'features' | 'pixels' | 'levels' | 'rim' | 'regions'
  >,
  Pick<ReturnType<typeof solvers.miniatureOf>, 'image' | 'cells' | 'patches' | 'prominence' | 'width' | 'height'>,
  Pick<ReturnType<typeof solvers.workingPicture>, 'marks' | 'step' | 'channels' | 'data' | 'width' | 'height'>,
  Pick<
    Parameters<typeof solvers.solvePair>[2],
    | 'model'
    | 'mirror'
    | 'anyAngle'
    | 'comparison'
    | 'rigidity'
    | 'generosity'
    | 'workingSide'
    | 'superpixels'
    | 'sweeps'
    | 'pictures'
  >,
  Pick<Parameters<typeof solvers.solvePair>[4], 'stage' | 'improved'>,
  Pick<
    ReturnType<typeof solvers.solvePair>,
    'matches' | 'views' | 'isOneObject' | 'verdict' | 'reason' | 'confidence' | 'mirrored' | 'trace'
  >,
  Pick<Parameters<typeof solvers.findCommonSubject>[1], 'miniatures' | 'options' | 'seed' | 'onCut'>,
  Pick<
    ReturnType<typeof solvers.findCommonSubject>,
    'judgements' | 'verdict' | 'reason' | 'cuts' | 'trace' | 'stopReason' | 'lowerBound'
  >,
  Pick<
    Parameters<typeof solvers.buildCrf>[2],
    | 'appearanceWeight'
    | 'reach'
    | 'colourWidth'
    | 'smoothnessWeight'
    | 'smoothnessWidth'
    | 'normalisation'
    | 'filter'
    | 'rank'
  >,
  Pick<
    ReturnType<typeof solvers.buildCrf>,
    'image' | 'options' | 'lowRank' | 'count' | 'terms' | 'degree' | 'diagonal' | 'add' | 'addOrdered'
  >,
  Pick<Parameters<typeof solvers.solveCrf>[1], 'model' | 'unaries' | 'compatibility' | 'seed'>,
  Pick<
    Parameters<typeof solvers.solveCrf>[2],
    | 'solver'
    | 'stepRule'
    | 'stepSize'
    | 'rounding'
    | 'proximalStep'
    | 'innerIterations'
    | 'cliqueWeight'
    | 'cliqueVariance'
    | 'cliqueSize'
    | 'iterations'
    | 'regularisation'
  >,
  Pick<
    ReturnType<typeof solvers.solveCrf>,
    'marginals' | 'labels' | 'energy' | 'energies' | 'stopReason' | 'lowerBound' | 'cliqueEnergy'
  >,
  Pick<Parameters<typeof solvers.fitModels>[0], 'count' | 'dimensions' | 'values' | 'normals'>,
  Pick<Parameters<typeof solvers.fitModels>[1], 'model' | 'detail' | 'proposals' | 'smoothness' | 'seed' | 'prior'>,
  Pick<ReturnType<typeof solvers.fitModels>, 'labels' | 'models' | 'energy' | 'energies' | 'stopReason'>,
  Pick<solvers.Energy['data'], 'costs' | 'kinds'>,
  Pick<solvers.Energy['edges'], 'ends' | 'weights'>,
  Pick<NonNullable<solvers.Energy['labelCosts']>[number], 'labels' | 'cost'>,
  Pick<ReturnType<typeof solvers.energyOf>, 'data' | 'smoothness' | 'labels' | 'total'>,
  Pick<Parameters<typeof solvers.contrastCue>[2], 'threshold' | 'similar' | 'different'>,
  Pick<Parameters<typeof solvers.gridEdges>[0], 'width' | 'height'>,
  Pick<ConstructorParameters<typeof solvers.GraphFlow>[1], 'nodes' | 'edges'>,
  Pick<Parameters<typeof solvers.solveMemoryEfficient>[0], 'prior' | 'edges' | 'sites' | 'labels' | 'data'>,
  Pick<NonNullable<Parameters<typeof solvers.solveMemoryEfficient>[1]>, 'strips' | 'monitor'>,
  Pick<ReturnType<typeof solvers.solveMemoryEfficient>, 'labelling' | 'augmentations'>,
  Pick<
    NonNullable<Parameters<typeof solvers.minimise>[1]>,
    'moves' | 'start' | 'adaptive' | 'maxCycles' | 'tolerance' | 'recyclingBytes' | 'seed' | 'monitor'
  >,
  Pick<ReturnType<typeof solvers.minimise>, 'labelling' | 'energy' | 'trace' | 'cycles' | 'stop'>,
  Pick<Parameters<typeof solvers.minimiseReweighted>[0], 'prior' | 'edges' | 'sites' | 'labels' | 'data'>,
  Pick<
    NonNullable<Parameters<typeof solvers.minimiseReweighted>[1]>,
    'expansion' | 'maxCycles' | 'tolerance' | 'solveConvex' | 'seed' | 'monitor'
  >,
  Pick<
    Parameters<typeof solvers.findTemplates>[3],
    | 'method'
    | 'count'
    | 'overlap'
    | 'zeroMean'
    | 'bounds'
    | 'verification'
    | 'features'
    | 'parts'
    | 'partRadius'
    | 'minScale'
    | 'maxScale'
    | 'occlusion'
    | 'measure'
    | 'tolerant'
    | 'minScore'
  >,
  Pick<ReturnType<typeof solvers.findTemplates>, 'method' | 'matches' | 'heat' | 'reason'>,
  Pick<solvers.Hints['whole'], 'width' | 'height' | 'x' | 'y'>,
  Pick<solvers.Hints['boxes'][number], 'label' | 'width' | 'height' | 'x' | 'y'>,
  Pick<NonNullable<ConstructorParameters<typeof solvers.Hints>[2]>, 'data' | 'width' | 'height'>,
  Pick<Parameters<typeof solvers.estimateDepth>[1], 'photos' | 'focals' | 'reference' | 'rig' | 'volume'>,
  Pick<
    Parameters<typeof solvers.estimateDepth>[2],
    | 'method'
    | 'prior'
    | 'seed'
    | 'cues'
    | 'motion'
    | 'refinement'
    | 'subdivisions'
    | 'contours'
    | 'pairs'
    | 'cost'
    | 'support'
    | 'window'
    | 'start'
    | 'cells'
    | 'ransac'
    | 'mend'
    | 'rectify'
    | 'order'
    | 'size'
    | 'smoothness'
    | 'maxMotion'
    | 'minDisparity'
    | 'maxDisparity'
    | 'iterations'
    | 'focal'
  >,
  Pick<Parameters<typeof solvers.estimateDepth>[3], 'stage' | 'warn' | 'publish'>,
  Pick<ReturnType<typeof solvers.estimateDepth>, 'result' | 'field' | 'fieldOf'>,
  Pick<Parameters<solvers.Arena['array']>[0], 'BYTES_PER_ELEMENT'>,
  Pick<Parameters<solvers.LandmarkPlacer['place']>[1], 'box' | 'previous'>,
  Pick<
    ReturnType<solvers.LandmarkPlacer['place']>,
    'points' | 'verdict' | 'reason' | 'score' | 'errors' | 'stopReason' | 'start' | 'occlusion' | 'covered' | 'hidden'
  >,
  Pick<ReturnType<(typeof solvers.PRIORS)['linear']>, 'penalty' | 'convex' | 'weight'>,
  Pick<ReturnType<solvers.Searchable['read']>, 'data' | 'width' | 'height'>,
  Pick<ReturnType<solvers.Searchable['colours']>, 'data' | 'width' | 'height'>,
  Pick<Parameters<solvers.Hints['seeds']>[0], 'level' | 'width' | 'height' | 'x' | 'y'>,
  Pick<ReturnType<solvers.ColourPyramid['level']>, 'channels' | 'data' | 'width' | 'height'>,
  Pick<Parameters<solvers.Segmenter['segment']>[1], 'edits' | 'scribbles' | 'guess' | 'weights' | 'options' | 'seed'>,
  Pick<ReturnType<solvers.Segmenter['segment']>, 'labels' | 'values' | 'summary' | 'doubt'>,
  Pick<NonNullable<ReturnType<solvers.Segmenter['roughLabels']>>, 'patch' | 'labels'>,
];
