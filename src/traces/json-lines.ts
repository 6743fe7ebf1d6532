// JSON Lines: an object on each line, whose fields are read as the columns of a table.
import { InputError, messageOf } from '../errors.ts';
import { printable } from '../reports/format.ts';
import type { Content } from './content.ts';
import { Draft, parseMapping } from './guesses/draft.ts';
import { evidenceLines } from './guesses/evidence.ts';
import { inferLayout } from './guesses/infer.ts';
import type { Columns } from './layout.ts';
import { columnNamed, roleOf } from './guesses/names.ts';
import { limits } from './limits.ts';
import { commentPattern, LineReader, unsplit, type Fields } from './lines.ts';
import type { Settings } from './options.ts';
import { quote } from './quote.ts';
import type { Source } from './records.ts';
import { decodeText } from './text-file.ts';
import { TextRecords } from './text-records.ts';

const jsonAdvice = `JSON is read with one object on each line, as "jq -c '.[]'" makes of a list`;

/** Lists, and objects over several lines, count too, so that they get the right refusal. */
export function isJson({ head }: Content): boolean {
  const first = decodeText(head)
    .split('\n')
    .find((line) => line.trim() !== '' && !commentPattern.test(line));
  return /^\s*(\{\s*("|$)|\[\s*([{[]|\d+\s*,|$))/.test(first ?? '');
}

/** Strings, which stay as they are, numbers that a double would round, such as hashes of 64 bits, and Python's NaN. */
const stringOrLongNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.])(-?\d{16,}(?![\d.eE])|NaN|-?Infinity)/g;

/** Steps through the objects of a file. The names of nested fields are joined by dots. */
class JsonObjects {
  readonly values = new Map<string, string>();
  readonly lines: LineReader;

  constructor(content: Content) {
    this.lines = new LineReader(content.name, content.text(), unsplit, limits.jsonLineBytes);
  }

  next(): boolean {
    while (this.lines.next()) {
      const text = this.lines.line().trim();
      if (text === '' || commentPattern.test(text)) continue;
      this.values.clear();
      this.collect(this.parse(text), '', 0);
      return true;
    }
    return false;
  }

  private parse(text: string): object {
    if (!text.startsWith('{')) this.lines.fail(`${quote(text)} is no object; ${jsonAdvice}`);
    const exact = /\d{16}|NaN|Infinity/.test(text)
      ? text.replace(stringOrLongNumber, (match, number?: string) => (number ? `"${number}"` : match))
      : text;
    try {
      return JSON.parse(exact) as object;
    } catch (error) {
      return this.lines.fail(
        `${quote(text)} is no whole object (${printable(messageOf(error))}); ${jsonAdvice}`,
      );
    }
  }

  private collect(object: object, prefix: string, depth: number): void {
    for (const [key, value] of Object.entries(object) as [string, unknown][]) {
      if (value === null) continue;
      if (typeof value !== 'object') this.values.set(prefix + key, String(value));
      else if (Array.isArray(value)) this.values.set(prefix + key, listText(value));
      else if (depth < limits.jsonDepth) this.collect(value, `${prefix}${key}.`, depth + 1);
    }
  }
}

const listText = (items: unknown[]): string =>
  items.some((item) => typeof item === 'object') ? '[{…}]' : JSON.stringify(items);

/** Shows the used fields of each object as a row. */
class JsonFields implements Fields {
  bytes: Buffer = Buffer.alloc(0);
  readonly starts: Int32Array<ArrayBuffer>;
  readonly ends: Int32Array<ArrayBuffer>;
  readonly fieldCount: number;
  private readonly objects: JsonObjects;
  private readonly header: string[];
  private readonly known: Set<string>;
  private readonly refuseLate: (name: string) => void;
  /** The used columns, each with what an object that lacks it means. */
  private readonly used: [column: number, absent: string][];

  constructor(content: Content, header: string[], columns: Columns, refuseLate: (name: string) => void) {
    this.known = new Set(header);
    this.refuseLate = refuseLate;
    this.objects = new JsonObjects(content);
    this.header = header;
    this.used = Object.entries(columns).map(([role, column]) => [
      column,
      { write: 'false', skip: 'false', repeat: '1' }[role] ?? '',
    ]);
    this.fieldCount = header.length;
    this.starts = new Int32Array(header.length);
    this.ends = new Int32Array(header.length);
  }

  get lineNumber(): number {
    return this.objects.lines.lineNumber;
  }

  next(): boolean {
    if (!this.objects.next()) return false;
    for (const name of this.objects.values.keys()) if (!this.known.has(name)) this.refuseLate(name);
    let length = 0;
    const texts = this.used.map(([column, absent]) => {
      const text = this.objects.values.get(this.header[column] as string) ?? absent;
      this.starts[column] = length;
      this.ends[column] = length += Buffer.byteLength(text);
      return text;
    });
    this.bytes = Buffer.from(texts.join(''));
    return true;
  }

  line(): string {
    return this.objects.lines.line();
  }

  field(column: number): string {
    return this.bytes.toString('utf8', this.starts[column], this.ends[column]);
  }

  fail(cause: string): never {
    return this.objects.lines.fail(cause);
  }
}

export function jsonSource(content: Content, settings: Settings): Source {
  const objects = new JsonObjects(content);
  const sample: Map<string, string>[] = [];
  let [firstLine, bytes] = [0, 0];
  while (sample.length < evidenceLines && bytes < limits.jsonLineBytes && objects.next()) {
    firstLine ||= objects.lines.lineNumber;
    bytes += objects.lines.line().length;
    sample.push(new Map(objects.values));
  }
  const fail = (cause: string): never => {
    throw new InputError(`${content.name}:${firstLine || 1}: ${cause}`);
  };
  const mapping = parseMapping(settings.columns);
  const header = [...new Set(sample.flatMap((values) => [...values.keys()]))];
  for (const name of Object.values(mapping)) {
    if (typeof name === 'number' || name === 'none' || columnNamed(header, name) >= 0) continue;
    while (!objects.values.has(name) && objects.next());
    if (objects.values.has(name)) header.push(name);
  }
  if (header.length === 0) fail('no records');
  if (header.length > limits.columns) fail(`more fields than the limit of ${limits.columns}`);
  const rows = sample.map((values) => header.map((name) => values.get(name) ?? ''));
  const grid = { header, width: header.length, rows, unordered: true, fail };
  const { layout, notes, timeDoubt } = inferLayout(grid, mapping, settings);
  const { length } = header;
  const reading = {
    layout: { ...layout, format: 'jsonl', dialect: unsplit, minFields: length, maxFields: length },
    firstLine,
    notes,
    timeDoubt,
  };
  const records = (): TextRecords => {
    const fields: JsonFields = new JsonFields(content, header, layout.columns, (name) => {
      const role = roleOf(name);
      if (role !== 'write' && role !== 'skip' && role !== 'repeat' && role !== 'op') return;
      const late = new Draft(
        { ...grid, header: [name], fail: (cause) => fields.fail(cause) },
        mapping,
        settings,
      );
      Object.assign(late.columns, layout.columns);
      if (!late.isOpen(role)) return;
      late.ask(`${quote(name)} is not among the fields of the first records`, [
        [{ [role]: 0 }, 'to use it'],
        [{ [role]: 'none' }, 'to leave it out'],
      ]);
    });
    return new TextRecords(fields, reading, settings);
  };
  return { ...reading, records };
}
