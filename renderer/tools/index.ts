import {
  Combine,
  Layers,
  type LucideIcon,
  Mountain,
  ScanSearch,
  Scissors,
  Shapes,
  Sparkles,
  Waypoints,
} from '@lucide/svelte';
import type { Component } from 'svelte';
import type { ToolProps } from '../state/tool.svelte.ts';
import AlignTool from './align/AlignTool.svelte';
import DepthTool from './depth/DepthTool.svelte';
import FindTool from './find/FindTool.svelte';
import LandmarksTool from './landmarks/LandmarksTool.svelte';
import MatchTool from './match/MatchTool.svelte';
import RestoreTool from './restore/RestoreTool.svelte';
import SegmentTool from './segment/SegmentTool.svelte';
import StructuresTool from './structures/StructuresTool.svelte';

interface Screen {
  id: string;
  title: string;
  icon: LucideIcon;
  /** Renders a `ToolLayout`. */
  component: Component<ToolProps>;
}

export const TOOLS: Screen[] = [
  { id: 'align', title: 'Align', icon: Layers, component: AlignTool },
  { id: 'find', title: 'Find', icon: ScanSearch, component: FindTool },
  { id: 'segment', title: 'Segment', icon: Scissors, component: SegmentTool },
  { id: 'match', title: 'Match', icon: Combine, component: MatchTool },
  { id: 'structures', title: 'Structures', icon: Shapes, component: StructuresTool },
  { id: 'depth', title: 'Depth', icon: Mountain, component: DepthTool },
  { id: 'restore', title: 'Restore', icon: Sparkles, component: RestoreTool },
  { id: 'landmarks', title: 'Landmarks', icon: Waypoints, component: LandmarksTool },
];
