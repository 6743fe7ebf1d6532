// Lines and fields of a job log. Unlike a trace's, its delimiter may be any text, and a comment may be a row.
import { InputError } from '../../errors.ts';
import { formatNumber } from '../../reports/format.ts';
import type { Content } from '../content.ts';
import { limits } from '../limits.ts';
import { commentPattern } from '../lines.ts';
import { quote } from '../quote.ts';

export interface Line {
  number: number;
  /** A character for each byte, since sacct pads by bytes. */
  text: string;
}

export type Splitter = (text: string) => string[];

const decoded = (text: string): string => Buffer.from(text, 'latin1').toString();
export const quoted = (text: string): string => quote(decoded(text));

export function refuse({ name }: Content, { number }: Line, cause: string): never {
  throw new InputError(`${name}:${number}: ${cause}`);
}

export const isComment = ({ text }: Line): boolean => /^\s*;/.test(text) || commentPattern.test(text);

/** Those that hold more than separators. */
export function* linesOf(content: Content): Generator<Line> {
  let [number, rest] = [0, ''];
  for (let chunks = content.text(), ended = false; !ended;) {
    const chunk = chunks.next();
    ended = chunk.done === true;
    // A carriage return at the very end waits, in case its line feed comes next.
    const texts = (rest + (chunk.done ? '\n' : chunk.value.toString('latin1'))).split(/\r?\n|\r(?!$)/);
    rest = texts.pop() ?? '';
    if (rest.length > limits.lineBytes + 1) texts.push(rest);
    for (const text of texts) {
      const line = { number: ++number, text: ended ? text.replace('\x1a', '') : text };
      if (text.length > limits.lineBytes)
        refuse(content, line, `the line is longer than the limit of ${formatNumber(limits.lineBytes)} bytes`);
      if (/[^\s,;|"]/.test(line.text)) yield line;
    }
  }
}

export const bySpaces: Splitter = (text) => text.match(/[^ \t\f]+/g) ?? [];

export function byDelimiter(delimiter: string): Splitter {
  const inQuotes = / *"((?:[^"]|"")*)" */y;
  return (text) => {
    if (!text.includes('"')) return text.split(delimiter).map((field) => field.trim());
    const fields: string[] = [];
    for (let at = 0, end; at <= text.length; at = end + delimiter.length) {
      inQuotes.lastIndex = at;
      const inner = inQuotes.exec(text)?.[1];
      end = inQuotes.lastIndex;
      // sacct escapes nothing, so a quote may be just a part of a name.
      const isQuoted = inner !== undefined && (end === text.length || text.startsWith(delimiter, end));
      if (!isQuoted) end = (text + delimiter).indexOf(delimiter, at);
      fields.push((isQuoted ? inner : text.slice(at, end)).trim());
    }
    return fields;
  };
}

/** A line that only underlines a header. */
export const isRule = ({ text }: Line): boolean => /^[-=+|:\s]+$/.test(text);

/** Each run of dashes is a column. A row that does not line up with them is split at its spaces. */
export function byWidths(rule: string): Splitter {
  const spans = [...rule.matchAll(/-+/g)].map(({ index, 0: { length } }) => [index, index + length] as const);
  return (text) => {
    const aligned = [text, decoded(text)].find((row) =>
      spans.every(([start, end]) => `${row.charAt(start - 1)}${row.charAt(end)}`.trim() === ''),
    );
    return aligned === undefined ? bySpaces(text) : spans.map((span) => aligned.slice(...span).trim());
  };
}

/** 1,234 may be a thousand or one. So may 1.234 among semicolons, where the comma is the decimal mark. */
export const mayBeGrouped = (field: string, { text }: Line): boolean =>
  /^[1-9]\d{0,2}[.,]\d{3}$/.test(field) && (field.includes(',') || text.includes(`;${field}`));

export const groupedFault = 'may have a thousands separator; write it without one, or with a fourth decimal';
