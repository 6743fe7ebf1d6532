import { present } from '../errors.ts';
import { formatNumber } from '../reports/format.ts';
import { Clock, isName, nameIn, narrow, wholeIn, type Radix, type Whole } from './fields.ts';
import { isPositioned, lengths, places, roleAmong, unitsPerSecond } from './layout.ts';
import type { Layout, Reading, Role } from './layout.ts';
import { limits } from './limits.ts';
import { commentPattern, type Fields } from './lines.ts';
import { ListItems } from './list-items.ts';
import { commonOperations, isTruthValue, OperationTable, truthValues } from './operations.ts';
import type { Settings } from './options.ts';
import { quote } from './quote.ts';
import { RaggedRows } from './ragged.ts';
import type { Records } from './records.ts';
import { Spaces } from './spaces.ts';

const absent = -1;

/** Reads every text format: they differ only in their layouts. */
export class TextRecords implements Records {
  count = 0;
  first: Whole | string = 0;
  pages = 1;
  repeats = 1;
  space = 0;
  write = false;
  host = 0;
  atSeconds = NaN;
  readonly hostNames: string[];
  /** Whether the line just parsed touches nothing. */
  skipped = false;
  protected readonly line: Fields;
  protected readonly unitsPerSecond: number;
  private skippedByFlag = 0;
  private readonly reading: Reading;
  private readonly layout: Layout;
  private readonly column: Record<'place' | 'length' | 'op' | 'repeat' | 'skip' | 'time', number>;
  private readonly counters: number[];
  private readonly keyed: boolean;
  private readonly radix: Radix;
  /** Bytes in a page, and in one unit of the place and of the length. Page numbers have pages of one byte. */
  private readonly pageBytes: number;
  private readonly placeBytes: number;
  private readonly lengthBytes: number;
  /** Where the length is a second position: 1 if that is part of the request, and 0 if not. */
  private readonly endIncluded: number;
  private readonly clock = new Clock();
  private readonly operations: OperationTable;
  private readonly spaces: Spaces;
  private readonly ragged: RaggedRows;
  private readonly items: ListItems | undefined;

  constructor(line: Fields, reading: Reading, settings: Settings) {
    const { layout } = reading;
    const { columns } = layout;
    const place = present(roleAmong(places, columns), 'the column of the page');
    const length = roleAmong(lengths, columns);
    const at = (role: Role | undefined): number => (role && columns[role]) ?? absent;
    this.line = line;
    this.reading = reading;
    this.layout = layout;
    this.column = {
      place: at(place),
      length: at(length),
      op: columns.op ?? at('write'),
      repeat: at('repeat'),
      skip: at('skip'),
      time: at('time'),
    };
    this.counters = layout.counters ?? [];
    this.keyed = place === 'key';
    this.radix = settings.radix === undefined ? (layout.radix ?? 10) : settings.radix === 'hex' ? 16 : 10;
    this.pageBytes = place === 'page' || place === 'key' ? 1 : settings.pageSize;
    this.placeBytes = place === 'sector' ? settings.sectorSize : 1;
    this.lengthBytes = {
      size: 1,
      kilobytes: 1024,
      sectors: settings.sectorSize,
      pages: this.pageBytes,
      end: this.placeBytes,
      last: this.placeBytes,
    }[length ?? 'size'];
    this.endIncluded = length === 'last' ? 1 : length === 'end' ? 0 : absent;
    this.unitsPerSecond = unitsPerSecond[settings.timeUnit ?? layout.timeUnit ?? 's'];
    const operations = layout.operations ?? (columns.op === undefined ? truthValues : commonOperations);
    this.operations = new OperationTable(operations, isPositioned(columns), settings);
    this.spaces = new Spaces(line, columns);
    this.hostNames = this.spaces.hostNames;
    this.ragged = new RaggedRows(layout);
    this.items = layout.listed ? new ListItems(line, this.column.place) : undefined;
  }

  next(): boolean {
    const { line, reading } = this;
    if (this.items?.next()) return this.accept(this.parsePlace());
    while (line.next()) {
      if (line.lineNumber < reading.firstLine) continue;
      const fault = this.parse();
      if (fault === undefined && this.skipped) continue;
      if (fault !== undefined) {
        const text = line.line().replace(/^\ufeff/, '');
        if (text.trim() === '' || commentPattern.test(text) || text === reading.header) continue;
      }
      this.count++;
      return this.accept(fault);
    }
    return false;
  }

  notes(): string[] {
    const marked =
      this.skippedByFlag > 0
        ? [`records marked as touching no page: ${formatNumber(this.skippedByFlag)}`]
        : [];
    return [...marked, ...this.operations.notes(), ...this.ragged.notes(), ...this.clock.notes()];
  }

  fail(cause: string): never {
    return this.line.fail(cause);
  }

  /** Takes the current line as a record, or says what is wrong with it. */
  parse(): string | undefined {
    const { line, column, counters, spaces } = this;
    const { minFields, maxFields } = this.layout;
    const misfit =
      line.fieldCount < minFields || line.fieldCount > maxFields ? this.ragged.admit(line) : undefined;
    this.skipped = false;
    if (column.op !== absent && column.op < line.fieldCount) {
      const effect = this.operations.effectIn(line, column.op);
      // What touches no page needs no position, so its row may be short.
      this.skipped = effect === 'skips' && (misfit === undefined || line.fieldCount < minFields);
      if (this.skipped) return undefined;
      if (effect === undefined) return misfit ?? this.notOperation();
      this.write = effect === 'writes';
    }
    if (misfit !== undefined) return misfit;
    if (column.skip !== absent) {
      const skip = line.field(column.skip);
      if (!isTruthValue(skip)) return this.not(column.skip, 'true or false');
      this.skipped = /^[1ty]/i.test(skip);
      this.skippedByFlag += Number(this.skipped);
      if (this.skipped) return undefined;
    }
    for (let index = 0; index < counters.length; index++) {
      const counter = counters[index] as number;
      if (wholeIn(line, counter, 10) === -1) return this.not(counter, 'a whole number');
    }
    if (column.repeat !== absent) {
      this.repeats = Number(wholeIn(line, column.repeat, 10));
      if (this.repeats === -1 || this.repeats > limits.repeats)
        return this.not(
          column.repeat,
          `a count of repeats, up to the limit of ${formatNumber(limits.repeats)}`,
        );
    }
    const fault = this.items ? this.parseList(this.items) : this.parsePlace();
    if (fault !== undefined) return fault;
    if (column.time !== absent) {
      if (!this.clock.read(line, column.time)) return this.notTime();
      this.atSeconds = this.clock.elapsed / this.unitsPerSecond;
    }
    const unnamed = spaces.read();
    if (unnamed) return this.not(present(this.layout.columns[unnamed], unnamed), `the name of a ${unnamed}`);
    this.host = spaces.host;
    this.space = spaces.space;
    return undefined;
  }

  private accept(fault: string | undefined): true {
    return fault === undefined || this.fail(`${fault} (read as ${this.layout.format}: ${this.layout.shape})`);
  }

  private parseList(items: ListItems): string | undefined {
    if (!items.open()) return this.not(this.column.place, 'a list');
    if (items.next()) return this.parsePlace();
    this.pages = 0;
    return undefined;
  }

  private parsePlace(): string | undefined {
    if (!this.keyed) return this.parseRange();
    const key = nameIn(this.line, this.column.place);
    if (!isName(key)) return this.not(this.column.place, 'an id');
    this.first = /^(0|[1-9]\d{0,14})$/.test(key) ? Number(key) : key;
    this.pages = 1;
    return undefined;
  }

  private parseRange(): string | undefined {
    const { line, column, pageBytes, endIncluded } = this;
    const place = wholeIn(line, column.place, this.radix);
    if (place === -1) return this.notPlace();
    let length: Whole = 1;
    if (endIncluded !== absent) {
      const end = wholeIn(line, column.length, this.radix);
      if (end < place) return this.not(column.length, 'the end of the request: a position from its start on');
      length = BigInt(end) - BigInt(place) + BigInt(endIncluded);
    } else if (column.length !== absent) length = wholeIn(line, column.length, 10);
    if (length === -1) return this.not(column.length, 'a size: a whole number');
    const bytes = Number(length) * this.lengthBytes;
    const start = typeof place === 'number' ? place * this.placeBytes : Infinity;
    let within: number;
    if (start <= Number.MAX_SAFE_INTEGER) {
      const first = Math.floor(start / pageBytes);
      within = start - first * pageBytes;
      this.first = first;
    } else {
      const exact = BigInt(place) * BigInt(this.placeBytes);
      within = Number(exact % BigInt(pageBytes));
      this.first = narrow(exact / BigInt(pageBytes));
    }
    const pages = bytes === 0 ? 0 : within + bytes <= pageBytes ? 1 : Math.ceil((within + bytes) / pageBytes);
    if (pages > limits.pagesPerRequest) {
      return `a request of ${formatNumber(pages)} pages is above the limit of ${formatNumber(limits.pagesPerRequest)}`;
    }
    this.pages = pages | 0;
    return undefined;
  }

  private notOperation(): string {
    const { op } = this.column;
    const name = nameIn(this.line, op);
    if (!isName(name)) return this.not(op, 'an operation');
    const without = this.layout.flag?.({ [this.layout.columns.op === undefined ? 'write' : 'op']: 'none' });
    const otherwise = without === undefined ? '' : `; or ${without} if the column holds no operations`;
    return this.not(op, `a known operation; ${this.operations.advice(name)}${otherwise}`);
  }

  private notTime(): string {
    const without = this.layout.flag?.({ time: 'none' });
    const advice = without === undefined ? '' : `; ${without} reads the trace without times`;
    return this.not(this.column.time, `a time: a number or an ISO 8601 date${advice}`);
  }

  private notPlace(): string {
    const { place } = this.column;
    const { columns, format, flag } = this.layout;
    if (this.radix === 16) return this.not(place, 'a hexadecimal number');
    if (/^\d(\.\d+)?e\+\d+$/i.test(this.line.field(place)))
      return this.not(place, 'exact: it may have been rounded, so write whole numbers in full');
    const asText = format === 'id' ? '--format key' : flag?.({ key: place });
    if (columns.page === undefined || this.column.length !== absent || asText === undefined)
      return this.not(place, 'a whole number');
    return this.not(place, `a page number; ${asText} takes any text as an id`);
  }

  private not(column: number, expected: string): string {
    const field = this.line.field(column);
    if (field !== '') return `${quote(field)} is not ${expected}`;
    return `${this.layout.title?.(column) ?? `column ${column + 1}`} is missing or empty, and should be ${expected}`;
  }
}
