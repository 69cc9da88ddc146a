import { printable } from '../terminal.ts';

export const printJson = (value: object): void => console.log(JSON.stringify({ version: 1, ...value }, null, 2));

/** A heading, and the other lines indented under it. */
export const printList = (lines: string[]): void => console.log(lines.map(printable).join('\n  '));
