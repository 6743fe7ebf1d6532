import type { Fields } from './lines.ts';

const [opening, closing, comma, space, backslash] = Buffer.from('[], \\');
const isQuote = (byte: number | undefined): boolean => byte === 34 || byte === 39;

/** Walks a field such as `[7, "a,b"]`, by narrowing the field to each item in turn. */
export class ListItems {
  private at = 0;
  private end = 0;
  private isBare = false;
  private readonly line: Fields;
  private readonly column: number;

  constructor(line: Fields, column: number) {
    this.line = line;
    this.column = column;
  }

  /** Starts on the current line's field. A value without brackets is a list of one. */
  open(): boolean {
    const { bytes, starts, ends } = this.line;
    const [start, end] = [starts[this.column] as number, ends[this.column] as number];
    const margin = bytes[start] === opening ? 1 : 0;
    const isWhole = end > start && (margin === 0 || bytes[end - 1] === closing);
    this.isBare = margin === 0;
    this.at = start + margin;
    this.end = isWhole ? end - margin : 0;
    return isWhole;
  }

  next(): boolean {
    const { bytes, starts, ends } = this.line;
    const { end } = this;
    let { at } = this;
    while (at < end && (bytes[at] === comma || bytes[at] === space)) at++;
    if (at >= end) return false;
    if (this.isBare) {
      this.at = end;
      return true;
    }
    const quote = isQuote(bytes[at]) ? bytes[at++] : undefined;
    starts[this.column] = at;
    if (quote === undefined) while (at < end && bytes[at] !== comma && bytes[at] !== space) at++;
    else while (at < end && bytes[at] !== quote) at += bytes[at] === backslash ? 2 : 1;
    ends[this.column] = Math.min(at, end);
    this.at = at + 1;
    return true;
  }
}
