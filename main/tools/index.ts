import { align } from './align/index.ts';
import { depth } from './depth/index.ts';
import { find } from './find/index.ts';
import { landmarks } from './landmarks/index.ts';
import { match } from './match/index.ts';
import { restore } from './restore/index.ts';
import { segment } from './segment/index.ts';
import { structures } from './structures/index.ts';
import type { Tool } from './tool.ts';

export const TOOLS = [align, find, segment, match, structures, depth, restore, landmarks];

export const toolNamed = (name: string): Tool | undefined => TOOLS.find((tool) => tool.name === name);
