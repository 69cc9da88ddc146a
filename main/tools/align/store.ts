import { ToolStore } from '../../projects/tool-store.ts';
import { type Alignment, alignSetup, type AlignSetup } from './api.ts';

export const alignments = new ToolStore<AlignSetup, Alignment>('align', alignSetup);
