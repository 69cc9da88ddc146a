// The manual's page of flags, from the commands themselves and so from the operations' schemas: npm run docs
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Command, Option } from 'commander';
import { loadProgram } from '../main/cli/coalign.ts';
import { exportWith, runWith } from '../main/cli/project/tool-commands.ts';
import { TOOLS } from '../main/tools/index.ts';

export const FLAGS_PAGE = fileURLToPath(new URL('../docs/reference/flags.md', import.meta.url));

const leavesOf = (command: Command, path: string[] = []): [name: string, Command][] =>
  command.commands.length === 0
    ? [[path.join(' '), command]]
    : command.commands.flatMap((child) => leavesOf(child, [...path, child.name()]));

function entryOf({ flags, description, argChoices, defaultValue }: Option): string {
  const choices = argChoices?.map((choice) => (choice === defaultValue ? `**${choice}**` : choice)).join(', ');
  const isPlain = !choices && ['number', 'string'].includes(typeof defaultValue);
  const values = isPlain ? `**${String(defaultValue)}**` : choices;
  return `- \`${flags}\` ${description}${values ? ` [${values}]` : ''}`;
}

export async function flagsPage(): Promise<string> {
  const commands = leavesOf(await loadProgram('help'));
  for (const { name, inProject } of TOOLS) {
    const tool = { name, ...(await inProject()) };
    commands.push([`project run ${name}`, runWith(tool, '')], [`project export ${name}`, exportWith(tool, '')]);
  }
  const lines = [
    '# Commands and flags',
    '',
    'Made by `npm run docs`. Defaults are in bold. A flag is described where it first appears.',
  ];
  const firstSeen = new Map<string, string>();
  for (const [name, command] of commands) {
    const operands = command.registeredArguments.map(
      (each) => `${each.name().toUpperCase()}${each.variadic ? '...' : ''}`,
    );
    lines.push('', `## ${[name, ...operands].join(' ')}`);
    if (command.description()) lines.push('', `${command.description()}.`);
    const own: string[] = [];
    const borrowed = new Map<string, string[]>();
    for (const option of command.options.filter(({ hidden }) => !hidden)) {
      const entry = entryOf(option);
      const source = firstSeen.get(entry);
      if (source) borrowed.set(source, [...(borrowed.get(source) ?? []), option.long ?? option.flags]);
      else own.push(entry);
      firstSeen.set(entry, source ?? name);
    }
    for (const [source, flags] of borrowed) own.push(`- As for ${source}: \`${flags.join(' ')}\``);
    if (own.length > 0) lines.push('', ...own);
  }
  return `${lines.join('\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(FLAGS_PAGE, await flagsPage());
