// Job logs that name their columns: Slurm's sacct, and exports of other schedulers.
import { formatNumber, printable } from '../../reports/format.ts';
import type { Content } from '../content.ts';
import type { Column } from './columns.ts';
import { isUsable, namesAdvice, pageTraceAdvice, sacctAdvice, type JobSource } from './job.ts';
import {
  groupedFault,
  isComment,
  isRule,
  linesOf,
  mayBeGrouped,
  quoted,
  refuse,
  type Line,
  type Splitter,
} from './rows.ts';
import { RowError, RowReader, type Row } from './table-row.ts';

export interface Header {
  line: Line;
  names: string[];
  split: Splitter;
}

/** Where a reader takes the run time from, if it has columns for that. */
function runColumns({ columns: { run, start, end } }: RowReader): Column[] {
  return run[0] ? [run[0]] : start[0] && end[0] ? [end[0], start[0]] : [];
}

function lacking(reader: RowReader): string | undefined {
  const { id, submit, allocated, requested, owner } = reader.columns;
  const needs: [Column[], string, string][] = [
    [submit, 'Submit', 'the submit time'],
    [runColumns(reader), 'Elapsed', 'the run time'],
    [[...allocated, ...requested], 'AllocCPUS', 'the processors'],
  ];
  if (reader.isSlurm) needs.push([[...id, ...owner], 'JobID (which tells jobs from their steps)', '']);
  const missing = needs.filter(([found]) => found.length === 0);
  if (missing.length === 0) return undefined;
  if (reader.isSlurm)
    return `this sacct output has no column ${missing.map(([, name]) => name).join(' or ')}; ${sacctAdvice}`;
  return (
    `the header is not the Standard Workload Format's, and names no column for ` +
    `${missing.map(([, , what]) => what).join(' or ')}. If this is a job log, ${namesAdvice}. ${pageTraceAdvice}`
  );
}

export function tableSource(content: Content, header: Header): JobSource {
  const cause = lacking(new RowReader(header.names));
  if (cause !== undefined) refuse(content, header.line, cause);
  let table: { rows: Row[]; notes: string[] } | undefined;
  return function* () {
    table ??= readTable(content, header);
    for (const { id, submitSeconds, runSeconds, processors } of table.rows)
      yield { id, submitSeconds, runSeconds, processors };
    return table.notes;
  };
}

/** Schedulers list jobs by id or by their end, so the whole table is read and sorted. */
function readTable(content: Content, header: Header): { rows: Row[]; notes: string[] } {
  const { names, split } = header;
  const reader = new RowReader(names);
  const timeColumns = [...reader.columns.submit, ...runColumns(reader)];
  const listed: Row[] = [];
  let steps = 0;
  for (const line of linesOf(content)) {
    if (line.number <= header.line.number || isRule(line)) continue;
    const fields = split(line.text);
    // The outputs of several months, one after another, repeat the header.
    if (names.every((name, index) => name === fields[index])) continue;
    // sacct -p ends each row with the delimiter.
    while (fields.length > names.length && fields.at(-1) === '') fields.pop();
    try {
      // A row may begin like a comment, where its first column is a name. No comment begins with an id.
      if (isComment(line) && (reader.columns.id[0]?.index === 0 || fields.length < names.length)) continue;
      if (/^\s*#/.test(line.text) && reader.columns.submit[0]?.index === 0) continue;
      const grouped = timeColumns.find(({ index }) => mayBeGrouped(fields[index] ?? '', line));
      if (grouped)
        throw new RowError(`${grouped.name}, ${quoted(fields[grouped.index] ?? '')}, ${groupedFault}`);
      const row = reader.read(fields);
      if (row) listed.push(row);
      else steps++;
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      refuse(content, line, error.message);
    }
  }
  if (listed.length === 0)
    refuse(
      content,
      header.line,
      `no jobs below the header${steps > 0 ? `, only steps; ${sacctAdvice}` : ''}`,
    );
  if (!reader.isSlurm && contradictsItsTimes(listed)) {
    const name = printable(reader.columns.run[0]?.name ?? '');
    const remedy = 'end the name of each time in its unit, such as _ms, _min or _h';
    refuse(content, header.line, `${name} is far from the time between start and end; ${remedy}`);
  }
  listed.sort((a, b) => a.submitSeconds - b.submitSeconds);
  const rows = reader.isSlurm && reader.columns.id.length > 0 ? withoutRepeats(listed) : listed;
  const counted: [number, string][] = [
    [steps, 'Steps, which are parts of jobs, are left out'],
    [listed.length - rows.length, 'Rows that repeat a job are left out'],
    [rows.filter((row) => row.isUnfinished).length, 'Jobs that were still running have no run time yet'],
  ];
  const notes = counted.flatMap(([count, what]) => (count > 0 ? [`${what}: ${formatNumber(count)}.`] : []));
  return { rows, notes: [[describe(reader), ...notes].join(' ')] };
}

/** A unit that no name states is taken to be seconds. This is the test of that guess. */
function contradictsItsTimes(rows: readonly Row[]): boolean {
  const timed = rows.filter(
    (row) => isUsable(row) && row.startSeconds > 0 && row.endSeconds > row.startSeconds,
  );
  const far = timed.filter(
    (row) => Math.abs(Math.log10(row.runSeconds / (row.endSeconds - row.startSeconds))) > 1,
  );
  return far.length * 2 > timed.length;
}

/** A job that spans two periods is in the output for both. Its later row is the more complete. */
function withoutRepeats(sorted: readonly Row[]): Row[] {
  const rows: Row[] = [];
  const places = new Map<string, number>();
  for (const row of sorted) {
    if (row.submitSeconds !== rows.at(-1)?.submitSeconds) places.clear();
    const place = row.label.endsWith('+') ? undefined : places.get(row.label);
    const known = rows[place ?? -1];
    // A job that was resized has a row for each size.
    const isOtherPart =
      known &&
      isUsable(known) &&
      isUsable(row) &&
      (known.processors !== row.processors || known.startSeconds < row.startSeconds);
    if (place === undefined || !known || isOtherPart) places.set(row.label, rows.push(row) - 1);
    else if (row.runSeconds > known.runSeconds) rows[place] = row;
  }
  return rows;
}

function describe(reader: RowReader): string {
  const { submit, allocated, requested } = reader.columns;
  const list = (columns: Column[], joint: string): string =>
    printable(columns.map(({ name }) => name).join(joint));
  return (
    `Read ${reader.isSlurm ? "as Slurm's sacct" : 'by the names in its header'}, in order of submission: ` +
    `submit time from ${list(submit.slice(0, 1), '')}, run time from ${list(runColumns(reader), ' minus ')}, ` +
    `and processors from ${list([...allocated, ...requested], ', or else ')}.` +
    (reader.isSlurm ? '' : ' Times without a unit are seconds.')
  );
}
