import { ToolStore } from '../../projects/tool-store.ts';
import { type Structures, structuresSetup, type StructuresSetup } from './api.ts';

export const structureResults = new ToolStore<StructuresSetup, Structures>('structures', structuresSetup);
