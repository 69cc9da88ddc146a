import { ToolStore } from '../../projects/tool-store.ts';
import { type Match, matchSetup, type MatchSetup } from './api.ts';

export const matches = new ToolStore<MatchSetup, Match>('match', matchSetup);
