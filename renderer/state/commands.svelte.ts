import { onMount } from 'svelte';
import { type CommandLabel, COMMANDS } from '../../main/api/commands.ts';
import { acceleratorOf, belongsToControl, isTyping } from './keys.ts';

export interface Command extends CommandLabel {
  /** Hears which of its keys was pressed, if one was. */
  run: (key?: string) => unknown;
  enabled?: () => boolean;
}

interface Group {
  title: string;
  commands: Command[];
}

/** The commands of whatever is on screen. Where two have the same key, the one that appeared last has it. */
class Commands {
  groups = $state.raw<Group[]>([]);

  /** Runs what a native menu's item stands for. */
  runFromMenu(id: keyof typeof COMMANDS): void {
    if ((id === 'undo' || id === 'redo') && isTyping(document.activeElement)) document.execCommand(id);
    else this.find(({ title }) => title === COMMANDS[id].title)?.run();
  }

  handleKey(event: KeyboardEvent): void {
    if (event.defaultPrevented || belongsToControl(event) || document.querySelector('dialog[open]')) return;
    const accelerator = acceleratorOf(event);
    const command = this.find(({ keys }) => keys?.includes(accelerator));
    if (!command) return;
    event.preventDefault();
    command.run(accelerator);
  }

  private find(matches: (command: Command) => boolean | undefined): Command | undefined {
    const all = this.groups.flatMap((group) => group.commands);
    return all.findLast((command) => matches(command) && (command.enabled?.() ?? true));
  }
}

export const commands = new Commands();

/** Makes a command for each choice of a `Segmented` control. */
export const choiceCommands = <Value>(
  choices: { value: Value; label: string; key?: string }[],
  choose: (value: Value) => unknown,
  allows: (value: Value) => boolean = () => true,
): Command[] =>
  choices.map(({ value, label, key = '' }) => ({
    title: label,
    keys: [key],
    run: () => choose(value),
    enabled: () => allows(value),
  }));

/**
 * Offers commands for as long as the calling component is mounted, and lists them under `title` among the shortcuts.
 * To answer a native menu's item, spread its label: `{ ...COMMANDS.undo, run }`.
 */
export function useCommands(title: string, offered: Command[]): void {
  const group = { title, commands: offered };
  onMount(() => {
    commands.groups = [...commands.groups, group];
    return () => (commands.groups = commands.groups.filter((other) => other !== group));
  });
}
