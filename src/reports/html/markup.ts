import { printable } from '../format.ts';

/** Makes any text safe between tags and within double quotes, in HTML and in SVG. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
