/** The words of a command. A name that holds a space or a comma is written as a JSON string. */
import { InputError } from '../errors.ts';
import { escaped } from '../kernel/json.ts';

const QUOTED = /(?<=^|[\s,=:[{])"(?:[^"\\]|\\.)*"/g;

/** Escapes the spaces and commas within quotes, so that the text can be split at the rest. */
export const shielded = (text: string): string =>
  text.replace(QUOTED, (name) => name.replace(/[\s,]/g, escaped));

export const quoted = (name: string): string =>
  /^[^\s,"]+$/.test(name) && !['all', '->', '<->', 'choose'].includes(name) ? name : JSON.stringify(name);

export function unquoted(word: string): string {
  if (!word.startsWith('"')) return word;
  try {
    return JSON.parse(word) as string;
  } catch {
    throw new InputError(`cannot read the quoted name ${word}`);
  }
}

export const wordsOf = (text: string): string[] => shielded(text).trim().split(/\s+/).map(unquoted);
