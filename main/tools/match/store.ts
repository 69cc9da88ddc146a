import { ToolStore } from '../../projects/tool-store.ts';
import { matchSetup, type MatchSetup, type StoredMatch } from './api.ts';

export const matches = new ToolStore<MatchSetup, StoredMatch>('match', matchSetup);
