import { present } from '../errors.ts';
import { formatNumber } from '../reports/format.ts';
import { Clock, FieldCache, nameIn, narrow, wholeIn, type Radix, type Whole } from './fields.ts';
import { commonOperations, lengths, places, roleAmong, truthValues, unitsPerSecond } from './layout.ts';
import type { Layout, Operations, Reading, Role } from './layout.ts';
import { limits } from './limits.ts';
import { commentPattern, type LineReader } from './lines.ts';
import { quote } from './quote.ts';
import type { Settings } from './options.ts';
import type { Records } from './records.ts';

const absent = -1;
const isName = (text: string): boolean => /^[^\0-\b\n-\x1f]+$/.test(text); // eslint-disable-line no-control-regex

/** Reads every text format: they differ only in their layouts. */
export class TextRecords implements Records {
  first: Whole | string = 0;
  pages = 1;
  space = 0;
  write = false;
  host = 0;
  atSeconds = NaN;
  readonly hostNames: string[] = [];
  private readonly line: LineReader;
  private readonly reading: Reading;
  private readonly layout: Layout;
  private readonly column: Record<'place' | 'length' | 'op' | 'time' | 'host' | 'file' | 'disk', number>;
  private readonly counters: number[];
  private readonly keyed: boolean;
  private readonly radix: Radix;
  /** Bytes in a page, and in one unit of the place and of the length. Page numbers have pages of one byte. */
  private readonly pageBytes: number;
  private readonly placeBytes: number;
  private readonly lengthBytes: number;
  private readonly unitsPerSecond: number;
  private readonly clock = new Clock();
  private readonly writes: FieldCache<boolean | undefined>;
  private readonly hosts = this.numbering('hosts', limits.hosts, this.hostNames);
  private readonly files = this.numbering('files', limits.addressSpaces);
  private readonly disks = this.numbering('disks', limits.addressSpaces);
  private readonly volumes = new Map<number, number>();
  private readonly filesOnVolumes = new Map<number, number>();

  constructor(line: LineReader, reading: Reading, settings: Settings) {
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
      time: at('time'),
      host: at('host'),
      file: at('file'),
      disk: at('disk'),
    };
    this.counters = layout.counters ?? [];
    this.keyed = place === 'key';
    this.radix = settings.radix === undefined ? (layout.radix ?? 10) : settings.radix === 'hex' ? 16 : 10;
    this.pageBytes = place === 'page' || place === 'key' ? 1 : settings.pageSize;
    this.placeBytes = place === 'sector' ? settings.sectorSize : 1;
    this.lengthBytes = length === 'sectors' ? settings.sectorSize : length === 'pages' ? this.pageBytes : 1;
    this.unitsPerSecond = unitsPerSecond[settings.timeUnit ?? layout.timeUnit ?? 's'];
    const operations = layout.operations ?? (columns.op === undefined ? truthValues : commonOperations);
    this.writes = writeTest(operations, settings.writeOps);
  }

  next(): boolean {
    const { line, reading } = this;
    while (line.next()) {
      if (line.lineNumber < reading.firstLine) continue;
      const fault = this.parse();
      if (fault === undefined) return true;
      const text = line.line().replace(/^\ufeff/, '');
      if (text.trim() === '' || commentPattern.test(text) || text === reading.header) continue;
      this.fail(`${fault} (read as ${this.layout.format}: ${this.layout.shape})`);
    }
    return false;
  }

  fail(cause: string): never {
    return this.line.fail(cause);
  }

  /** Takes the current line as a record, or says what is wrong with it. */
  parse(): string | undefined {
    const { line, column, counters } = this;
    const { minFields, maxFields } = this.layout;
    if (line.fieldCount < minFields || (line.fieldCount > maxFields && line.filledCount() > maxFields)) {
      return `${quote(line.line())} has ${line.fieldCount} field${line.fieldCount === 1 ? '' : 's'}, not ${minFields}`;
    }
    if (column.op !== absent) {
      const write = this.writes.get(line, column.op);
      if (write === undefined)
        return this.not(column.op, 'a known operation; --write-ops can list those that write');
      this.write = write;
    }
    const fault = this.keyed ? this.parseKey() : this.parseRange();
    if (fault !== undefined) return fault;
    for (let index = 0; index < counters.length; index++) {
      const counter = counters[index] as number;
      if (wholeIn(line, counter, 10) === -1) return this.not(counter, 'a whole number');
    }
    if (column.time !== absent) {
      if (!this.clock.read(line, column.time))
        return this.not(column.time, 'a time: a number or an ISO 8601 date');
      this.atSeconds = this.clock.elapsed / this.unitsPerSecond;
    }
    if (column.host !== absent) {
      this.host = this.hosts.get(line, column.host);
      if (this.host === absent) return this.not(column.host, 'the name of a host');
    }
    return column.file === absent && column.disk === absent ? undefined : this.parseSpace();
  }

  private parseKey(): string | undefined {
    const key = nameIn(this.line, this.column.place);
    if (!isName(key)) return this.not(this.column.place, 'an id');
    this.first = /^(0|[1-9]\d{0,14})$/.test(key) ? Number(key) : key;
    return undefined;
  }

  private parseRange(): string | undefined {
    const { line, column, pageBytes } = this;
    const place = wholeIn(line, column.place, this.radix);
    if (place === -1) return this.notPlace();
    const length = column.length === absent ? 1 : wholeIn(line, column.length, 10);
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

  private parseSpace(): string | undefined {
    const { line, column } = this;
    const file = column.file === absent ? 0 : this.files.get(line, column.file);
    if (file === absent) return this.not(column.file, 'the name of a file');
    if (column.disk === absent) {
      this.space = file;
      return undefined;
    }
    const disk = this.disks.get(line, column.disk);
    if (disk === absent) return this.not(column.disk, 'the name of a disk');
    const volume = this.pair(this.volumes, this.host, disk);
    this.space = column.file === absent ? volume : this.pair(this.filesOnVolumes, volume, file);
    return undefined;
  }

  /** Numbers pairs in order of appearance. */
  private pair(numbers: Map<number, number>, owner: number, part: number): number {
    const key = owner * limits.addressSpaces + part;
    let index = numbers.get(key);
    if (index === undefined) {
      if (numbers.size === limits.addressSpaces) {
        this.fail(`more disks and files than the limit of ${formatNumber(limits.addressSpaces)}`);
      }
      numbers.set(key, (index = numbers.size));
    }
    return index;
  }

  /** Numbers names in order of appearance. Those of hosts are listed, and have no letter case. */
  private numbering(what: string, limit: number, hostNames?: string[]): FieldCache<number> {
    const numbers = new Map<string, number>();
    return new FieldCache((name) => {
      if (!isName(name)) return absent;
      const key = hostNames ? name.normalize().toLowerCase() : name;
      let index = numbers.get(key);
      if (index === undefined) {
        if (numbers.size === limit) this.fail(`more ${what} than the limit of ${formatNumber(limit)}`);
        numbers.set(key, (index = numbers.size));
        hostNames?.push(name);
      }
      return index;
    });
  }

  private notPlace(): string {
    const { place } = this.column;
    if (this.radix === 16) return this.not(place, 'a hexadecimal number');
    if (/^\d(\.\d+)?e\+\d+$/i.test(this.line.field(place)))
      return this.not(place, 'exact: it may have been rounded, so write whole numbers in full');
    if (this.layout.columns.page === undefined) return this.not(place, 'a whole number');
    const flag = this.layout.format === 'id' ? '--format key' : `--columns key=${place + 1}`;
    return this.not(place, `a page number; ${flag} takes any text as an id`);
  }

  private not(column: number, expected: string): string {
    return `${quote(this.line.field(column))} is not ${expected}`;
  }
}

function writeTest(operations: Operations, writeOps: string | undefined): FieldCache<boolean | undefined> {
  const reads = operations.reads.split(' ');
  const writes = writeOps?.toLowerCase().split(/\s*,\s*/) ?? operations.writes.split(' ');
  return new FieldCache((text) => {
    const name = text.toLowerCase();
    if (writes.includes(name)) return true;
    return (writeOps === undefined ? reads.includes(name) : isName(name)) ? false : undefined;
  });
}
