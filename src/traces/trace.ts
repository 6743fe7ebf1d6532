import { InputError, present } from '../errors.ts';
import type { Reference } from '../workloads/reference.ts';
import { splitByHost } from './by-host.ts';
import { openContent, type Compression, type Content, type Encoding } from './content.ts';
import { detectSource } from './detect.ts';
import { isJson, jsonSource } from './json-lines.ts';
import { lengths, places, roleAmong } from './layout.ts';
import { traceOptions, type Settings, type TraceOptions } from './options.ts';
import { isOracleGeneral, oracleGeneralSource } from './oracle-general.ts';
import { PageNumbers } from './page-numbers.ts';
import type { Source } from './records.ts';
import { RecordRuns, References, type Runs, type Totals } from './runs.ts';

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
  /** Why the unit of the times cannot be trusted, where it cannot. */
  timeDoubt?: string;
}

/** `distinctPages` is also the number of cold misses. `hosts` is empty if the trace names none. `notes` begin with the description's. */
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

/** Opens a file, or standard input for `-`. A fault further in is thrown when iteration reaches it. */
export function openTrace(path: string, options: TraceOptions = {}): Trace {
  const settings = settingsOf(options);
  const content = openContent(path);
  const { layout, hasTimes, timeDoubt, records, ...source } = sourceOf(content, settings);
  const { format, columns } = layout;
  const notes = timeDoubt === undefined ? source.notes : [...source.notes, timeDoubt];
  const hasHosts = (settings.deal ?? columns.host) !== undefined;
  const numbers = new PageNumbers();
  let totals: Totals | undefined;
  let hostStreams: Iterable<Reference>[] | undefined;
  const pass = (): Runs =>
    new RecordRuns(records(), numbers, settings.deal, (counted) => {
      if (counted.references === 0) throw new InputError(`${content.name}: no record refers to a page`);
      totals = counted;
    });

  const trace: Trace = {
    description: {
      name: content.name,
      format,
      compression: content.compression,
      encoding: format === 'oracle-general' ? 'binary' : content.encoding,
      pageMapping: describeMapping(layout, settings),
      pageSize: settings.pageSize,
      hasTimes: hasTimes ?? columns.time !== undefined,
      hasWrites: (columns.op ?? columns.write) !== undefined,
      hasHosts,
      notes,
      ...(timeDoubt !== undefined && { timeDoubt }),
    },
    [Symbol.iterator]: () => new References(pass()),
    summary() {
      if (!totals) for (const runs = pass(); runs.next(););
      const counted = present(totals, 'the totals of a complete pass');
      const footprintBytes = counted.distinctPages * settings.pageSize;
      return { ...counted, footprintBytes, notes: [...notes, ...counted.notes] };
    },
    byHost() {
      if (!hasHosts) return [trace];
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
  if (format === 'oracle-general' || (format === undefined && isOracleGeneral(content.head)))
    return oracleGeneralSource(content, settings);
  if (content.encoding === 'binary') {
    const isBlktrace = /^(..746165|656174..)/.test(content.head.toString('hex', 0, 4));
    const advice = isBlktrace
      ? "this is blktrace's own data, which blkparse turns into text"
      : "the only binary format read is libCacheSim's oracle-general";
    throw new InputError(`${content.name}: not text; ${advice}`);
  }
  const asJson = format === 'jsonl' || (format === undefined && isJson(content));
  return asJson ? jsonSource(content, settings) : detectSource(content, settings);
}

function describeMapping(
  { format, columns, listed }: Source['layout'],
  { pageSize, sectorSize }: Settings,
): string {
  const place = roleAmong(places, columns);
  const ranged = roleAmong(lengths, columns) !== undefined;
  const byId = ranged ? 'each block of a run is a page' : `each id${listed ? ' of a list' : ''} is a page`;
  const byBytes = `${ranged ? `every ${pageSize}-byte page that a request overlaps` : `the ${pageSize}-byte page at each ${place}`}`;
  const owners = [
    ...(columns.disk === undefined ? [] : columns.host === undefined ? ['disk'] : ['host', 'disk']),
    ...(columns.file === undefined ? [] : ['file']),
  ];
  return [
    place === 'page' || place === 'key' ? byId : byBytes,
    ...(place === 'sector' ? [`in sectors of ${format === 'blkparse' ? 512 : sectorSize} bytes`] : []),
    ...(owners.length > 0 ? [`per ${owners.join(' and ')}`] : []),
  ].join(', ');
}
