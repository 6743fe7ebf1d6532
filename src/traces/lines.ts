// Splits text into lines and fields in one scan of its bytes, and makes no strings on the way.
import { InputError } from '../errors.ts';
import { formatNumber } from '../reports/format.ts';
import { limits } from './limits.ts';

const plain = 0;
const blank = 1;
const separator = 2;
const lineEnd = 3;
const [lineFeed, carriageReturn, doubleQuote, hash, semicolon] = [10, 13, 34, 35, 59];

export interface Dialect {
  /** Whether each separator ends a field, as in CSV, or any run of them does. */
  readonly delimited: boolean;
  /** What each byte means. */
  readonly classes: Uint8Array;
  readonly splitsAtCommas: boolean;
}

function dialect(delimited: boolean, blanks: string, separators = ''): Dialect {
  const classes = new Uint8Array(256);
  // Control-Z ends files that came by way of DOS.
  for (const byte of new TextEncoder().encode(` \t\f\x1a${blanks}`)) classes[byte] = blank;
  for (const byte of new TextEncoder().encode(separators)) classes[byte] = separator;
  classes[lineFeed] = classes[carriageReturn] = lineEnd;
  return { delimited, classes, splitsAtCommas: (blanks + separators).includes(',') };
}

export const unsplit = dialect(true, '');
export const spaced = dialect(false, '');
export const punctuated = dialect(false, ',;|"');
export const punctuatedWithColon = dialect(false, ',;|":');
export const tableDialects = [...[',', ';', '\t', '|'].map((mark) => dialect(true, '', mark)), spaced];

/** A key may begin like most of these, so readers ask only of lines that do not parse. `#N/A` is a spoilt cell. */
export const commentPattern =
  /^\s*("?#(?!N\/A|NAME\?|(DIV\/0|VALUE|REF|NUM|NULL)!)|[*%]|;(\s|;|$)|==|--|\/\/)/;

/** A cursor over rows, whose fields are ranges of its bytes. */
export type Fields = Pick<
  LineReader,
  'bytes' | 'starts' | 'ends' | 'fieldCount' | 'lineNumber' | 'next' | 'line' | 'field' | 'fail'
>;

export class LineReader {
  bytes: Buffer = Buffer.alloc(0);
  lineNumber = 0;
  fieldCount = 0;
  readonly starts = new Int32Array(limits.columns + 1);
  readonly ends = new Int32Array(limits.columns + 1);
  private lineStart = 0;
  private position = 0;
  /** Whole lines end here, so the scan needs no other bound. */
  private limit = 0;
  private ended = false;
  private readonly name: string;
  private readonly chunks: Iterator<Buffer>;
  private readonly dialect: Dialect;
  private readonly lineBytes: number;

  constructor(
    name: string,
    chunks: Iterator<Buffer>,
    dialect: Dialect,
    lineBytes: number = limits.lineBytes,
  ) {
    this.lineBytes = lineBytes;
    this.name = name;
    this.chunks = chunks;
    this.dialect = dialect;
  }

  /** Moves to the next line that is neither blank nor a `#` comment. */
  next(): boolean {
    const { delimited } = this.dialect;
    while (this.position < this.limit || this.refill()) {
      const { bytes } = this;
      const start = (this.lineStart = this.position);
      this.lineNumber++;
      const end = delimited ? this.splitDelimited() : this.splitSpaced();
      this.position = bytes[end] === carriageReturn && bytes[end + 1] === lineFeed ? end + 2 : end + 1;
      if (end - start > this.lineBytes) this.refuseLength();
      if (this.fieldCount === 0) continue;
      if (bytes[this.starts[0] as number] === hash && commentPattern.test(this.field(0))) continue;
      if (!delimited && bytes[start] === semicolon) continue;
      if (this.fieldCount > limits.columns)
        this.fail(`more columns than the limit of ${formatNumber(limits.columns)}`);
      return true;
    }
    return false;
  }

  line(): string {
    return this.bytes.toString('utf8', this.lineStart, this.position).replace(/\r?\n$|\r$/, '');
  }

  field(column: number, encoding: BufferEncoding = 'utf8'): string {
    return this.bytes.toString(encoding, this.starts[column], this.ends[column]);
  }

  fields(): string[] {
    return Array.from({ length: this.fieldCount }, (_, column) => this.field(column));
  }

  /** The number of fields, not counting empty ones at the end. */
  filledCount(): number {
    let count = this.fieldCount;
    while (count > 0 && this.starts[count - 1] === this.ends[count - 1]) count--;
    return count;
  }

  /** Whether the file ends within this line, which may then be cut short. */
  isUnterminated(): boolean {
    return this.ended && this.bytes.at(-2) !== carriageReturn;
  }

  fail(cause: string): never {
    throw new InputError(`${this.name}:${this.lineNumber}: ${cause}`);
  }

  private splitSpaced(): number {
    const { bytes, starts, ends } = this;
    const { classes } = this.dialect;
    let at = this.position;
    let count = 0;
    let kind = classes[bytes[at] as number];
    for (;;) {
      while (kind === blank) kind = classes[bytes[++at] as number];
      if (kind === lineEnd) break;
      starts[count] = at;
      while (kind === plain) kind = classes[bytes[++at] as number];
      ends[count++] = at;
    }
    this.fieldCount = count;
    return at;
  }

  private splitDelimited(): number {
    const { bytes, starts, ends } = this;
    const { classes } = this.dialect;
    let count = 0;
    let filled = false;
    for (let at = this.position; ; at++) {
      while (classes[bytes[at] as number] === blank) at++;
      let start = at;
      const closing = bytes[at] === doubleQuote ? this.closingQuote(at) : -1;
      if (closing >= 0) at = closing;
      let kind = classes[bytes[at] as number] as number;
      while (kind < separator) kind = classes[bytes[++at] as number] as number;
      let end = at;
      while (end > start && classes[bytes[end - 1] as number] === blank) end--;
      if (closing >= 0 && end === closing + 1) {
        start++;
        end--;
      }
      starts[count] = start;
      ends[count++] = end;
      filled ||= end > start;
      if (kind === lineEnd) {
        this.fieldCount = filled ? count : 0;
        return at;
      }
    }
  }

  private closingQuote(opening: number): number {
    const { bytes } = this;
    for (let at = opening + 1; this.dialect.classes[bytes[at] as number] !== lineEnd; at++) {
      if (bytes[at] === doubleQuote && bytes[++at] !== doubleQuote) return at - 1;
      if (this.dialect.classes[bytes[at] as number] === lineEnd) break;
    }
    return -1;
  }

  private refill(): boolean {
    let bytes = this.bytes.subarray(this.position);
    let limit = 0;
    while (limit === 0) {
      if (this.ended) return false;
      if (bytes.length > this.lineBytes + 1) {
        this.lineNumber++;
        this.refuseLength();
      }
      const chunk = this.chunks.next();
      this.ended = chunk.done === true;
      bytes = Buffer.concat([bytes, chunk.done ? Buffer.of(lineFeed) : chunk.value]);
      // A carriage return at the very end waits, in case its line feed comes next.
      limit = bytes.length - (bytes.at(-1) === carriageReturn ? 1 : 0);
      while (limit > 0 && this.dialect.classes[bytes[limit - 1] as number] !== lineEnd) limit--;
    }
    this.bytes = bytes;
    this.position = 0;
    this.limit = limit;
    return true;
  }

  private refuseLength(): never {
    this.fail(`the line is longer than the limit of ${formatNumber(this.lineBytes)} bytes`);
  }
}
