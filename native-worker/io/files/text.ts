import { readFile, stat } from 'node:fs/promises';
import { inputError } from '../../api/errors.ts';
import { explain } from './file-errors.ts';

const MAX_TEXT_BYTES = 256 << 20;

/** UTF-16, as PowerShell and Notepad write it, shows in a byte-order mark or in the zero half of an ASCII character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** A text file in UTF-8 or UTF-16, without its byte-order mark. */
export async function readText(file: string): Promise<string> {
  try {
    if ((await stat(file)).size > MAX_TEXT_BYTES) throw inputError(file, 'it is too large for a text file');
    const bytes = await readFile(file);
    return new TextDecoder(encodingOf(bytes)).decode(bytes);
  } catch (error) {
    throw explain(error, 'input', file);
  }
}

export async function readJson(file: string): Promise<unknown> {
  const text = await readText(file);
  if (text.trim() === '') throw inputError(file, 'the file is empty');
  try {
    return JSON.parse(text);
  } catch (error) {
    // V8 quotes the text round the fault, which may be binary.
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    const line = position && ` (line ${text.slice(0, Number(position)).split('\n').length})`;
    throw inputError(file, `it is not valid JSON${line ?? ''}`);
  }
}
