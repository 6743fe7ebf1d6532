import { printable } from '../reports/format.ts';

/** Text from a file, fit for a message. */
export function quote(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 60)}…` : text)}"`;
}

/** Text from a file, fit to be pasted into a command. */
export function shellWord(text: string): string {
  return /^[\w+,.=:/@-]+$/.test(text) ? text : `'${printable(text).replaceAll("'", "'\\''")}'`;
}
