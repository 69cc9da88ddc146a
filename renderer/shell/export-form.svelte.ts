import type { z } from 'zod';
import type { OptionValues } from '../../main/api/options.ts';
import type { Remembered, Workspace } from '../state/workspace.svelte.ts';

/** Holds the options of a tool's export dialog, which the project remembers. */
export class ExportForm<Options = unknown> {
  /** These are the options that differ from their defaults. */
  readonly changed: Remembered<OptionValues>;
  readonly options = $derived.by(() => this.schema.parse(this.changed.value));

  constructor(
    readonly workspace: Workspace,
    readonly tool: string,
    readonly schema: z.ZodObject & z.ZodType<Options>,
  ) {
    this.changed = workspace.remembered(`${tool}/export`, {});
  }
}
