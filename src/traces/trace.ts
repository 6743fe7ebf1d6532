import { InputError, present } from '../errors.ts';
import type { Reference } from '../workloads/reference.ts';
import { splitByHost } from './by-host.ts';
import { openContent, type Compression, type Content, type Encoding } from './content.ts';
import { detectReading } from './detect.ts';
import { lengths, places, roleAmong, unitsPerSecond, type Columns } from './layout.ts';
import { LineReader } from './lines.ts';
import { traceOptions, type Settings, type TraceOptions } from './options.ts';
import { isOracleGeneral, OracleGeneralRecords } from './oracle-general.ts';
import { PageNumbers } from './page-numbers.ts';
import type { Records } from './records.ts';
import { RecordRuns, References, type Runs, type Totals } from './runs.ts';
import { TextRecords } from './text-records.ts';

/** What was understood of a trace from its first lines. */
export interface TraceDescription {
  name: string;
  format: string;
  compression: Compression;
  encoding: Encoding;
  /** How records become pages, in words. */
  pageMapping: string;
  pageSize: number;
  hasTimes: boolean;
  hasWrites: boolean;
  hasHosts: boolean;
  /** What was assumed or passed over, for the user to see. */
  notes: string[];
}

/** `distinctPages` is also the number of cold misses. `hosts` is empty if the trace names none. */
export interface TraceSummary extends Totals {
  footprintBytes: number;
}

export interface Trace extends Iterable<Reference> {
  readonly description: TraceDescription;
  /** Free after one complete pass; otherwise it makes one. */
  summary(): TraceSummary;
  /** The references of each host, at the host's index. A trace without hosts has one stream. */
  byHost(): Iterable<Reference>[];
}

interface Source {
  format: string;
  columns: Columns;
  notes: string[];
  records(): Records;
}

/** Opens a file, or standard input for `-`. A fault further in is thrown when iteration reaches it. */
export function openTrace(path: string, options: TraceOptions = {}): Trace {
  const settings = settingsOf(options);
  const content = openContent(path);
  const { format, columns, notes, records } = sourceOf(content, settings);
  const numbers = new PageNumbers();
  let totals: Totals | undefined;
  let hostStreams: Iterable<Reference>[] | undefined;
  const pass = (): Runs =>
    new RecordRuns(records(), numbers, (counted) => {
      if (counted.references === 0) throw new InputError(`${content.name}: no record refers to a page`);
      totals = counted;
    });

  const trace: Trace = {
    description: {
      name: content.name,
      format,
      compression: content.compression,
      encoding: format === 'oracle-general' ? 'binary' : content.encoding,
      pageMapping: describeMapping(columns, settings),
      pageSize: settings.pageSize,
      hasTimes: columns.time !== undefined,
      hasWrites: (columns.op ?? columns.write) !== undefined,
      hasHosts: columns.host !== undefined,
      notes,
    },
    [Symbol.iterator]: () => new References(pass()),
    summary() {
      if (!totals) for (const runs = pass(); runs.next(););
      const counted = present(totals, 'the totals of a complete pass');
      return { ...counted, footprintBytes: counted.distinctPages * settings.pageSize };
    },
    byHost() {
      if (columns.host === undefined) return [trace];
      hostStreams ??= splitByHost(pass());
      // A host whose requests are all empty has a name, but no runs.
      return trace.summary().hosts.map((_, host) => hostStreams?.[host] ?? []);
    },
  };
  return trace;
}

function settingsOf(options: TraceOptions): Settings {
  const parsed = traceOptions.safeParse(options);
  if (parsed.success) return parsed.data;
  const { path, message } = present(parsed.error.issues[0], 'the fault in the options');
  const flag = path[0]?.toString().replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  throw new InputError(`${flag === undefined ? 'Trace options' : `--${flag}`}: ${message}`);
}

function sourceOf(content: Content, settings: Settings): Source {
  const { format } = settings;
  if (format === 'oracle-general' || (format === undefined && isOracleGeneral(content.head))) {
    return {
      format: 'oracle-general',
      columns: { time: 0, page: 1 },
      notes: [],
      records: () => new OracleGeneralRecords(content, unitsPerSecond[settings.timeUnit ?? 's']),
    };
  }
  if (content.encoding === 'binary') {
    throw new InputError(`${content.name}: not text; the only binary format read is --format oracle-general`);
  }
  const reading = detectReading(content, settings);
  const { layout, notes } = reading;
  return {
    format: layout.format,
    columns: layout.columns,
    notes,
    records: () =>
      new TextRecords(new LineReader(content.name, content.text(), layout.dialect), reading, settings),
  };
}

function describeMapping(columns: Columns, { pageSize, sectorSize }: Settings): string {
  const place = roleAmong(places, columns);
  const ranged = roleAmong(lengths, columns) !== undefined;
  const byId = ranged ? 'each block of a run is a page' : 'each id is a page';
  const byBytes = `${ranged ? `every ${pageSize}-byte page that a request overlaps` : `the ${pageSize}-byte page at each ${place}`}`;
  const owners = [
    ...(columns.disk === undefined ? [] : columns.host === undefined ? ['disk'] : ['host', 'disk']),
    ...(columns.file === undefined ? [] : ['file']),
  ];
  return [
    place === 'page' || place === 'key' ? byId : byBytes,
    ...(place === 'sector' ? [`in sectors of ${sectorSize} bytes`] : []),
    ...(owners.length > 0 ? [`per ${owners.join(' and ')}`] : []),
  ].join(', ');
}
