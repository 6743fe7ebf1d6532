// Tells a text trace's format by trying each on the first lines, with the parser that will read the rest.
import { InputError, present } from '../errors.ts';
import type { Content } from './content.ts';
import { parseMapping } from './guesses/draft.ts';
import { columnOf, numbersIn } from './guesses/evidence.ts';
import { columnsAdvice, testFormat } from './guesses/format-doubts.ts';
import { formats, type Format } from './formats.ts';
import { places, type Layout, type Reading } from './layout.ts';
import { limits } from './limits.ts';
import { LineReader, punctuated, type Dialect } from './lines.ts';
import { roleOf } from './guesses/names.ts';
import type { Settings } from './options.ts';
import { quote } from './quote.ts';
import { sizesNote } from './guesses/object-sizes.ts';
import type { Source } from './records.ts';
import { Sample } from './sample.ts';
import { findTable, readTable, titleNotes, type Table } from './table.ts';
import { TextRecords } from './text-records.ts';
import { judgeTimes } from './guesses/time-unit.ts';
import { toolSource } from './tool-logs.ts';

interface Trial {
  format: Format;
  layout: Layout;
  /** Which of the sample's lines are records of the format. */
  fits: boolean[];
  score: number;
}

export function detectSource(content: Content, settings: Settings): Source {
  const sample = new Sample(content);
  if (sample.lines.length === 0)
    throw new InputError(`${content.name}: no records, only blank lines and comments`);
  if (settings.columns !== undefined && (settings.format ?? 'csv') !== 'csv')
    throw new InputError(`--format ${settings.format} has its own columns; give it or --columns, not both`);
  const fromTool = toolSource(content, sample, settings);
  if (fromTool) return fromTool;
  const reading = detectReading(content, sample, settings);
  const lines = (): LineReader => new LineReader(content.name, content.text(), reading.layout.dialect);
  return { ...reading, records: () => new TextRecords(lines(), reading, settings) };
}

function detectReading(content: Content, sample: Sample, settings: Settings): Reading {
  try {
    return readingOf(sample, settings);
  } catch (error) {
    // NumPy and gnuplot put the header in a comment. It counts only where the records alone do not tell.
    if (!(error instanceof InputError) || !sample.caption || (settings.format ?? 'csv') !== 'csv')
      throw error;
    const headed = new Sample(content, sample.caption);
    const mapping = parseMapping(settings.columns);
    const table = findTable(headed, mapping);
    const [names = [], first = []] = headed.rows(table.dialect);
    const isHeader = table.start === 1 && names.length === first.length;
    if (!isHeader || !(namesPlace(table) || settings.columns !== undefined)) throw error;
    return readTable(headed, table, mapping, settings);
  }
}

const namesPlace = ({ header }: Table): boolean =>
  header.some((name) => places.some((role) => role === roleOf(name)));

function readingOf(sample: Sample, settings: Settings): Reading {
  const mapping = parseMapping(settings.columns);
  const table = findTable(sample, mapping);
  if (settings.format === 'csv' || settings.columns !== undefined)
    return readTable(sample, table, mapping, settings);

  const asked = settings.format !== undefined;
  const best = formats
    .filter(({ format }) => !asked || format === settings.format)
    .flatMap((format) => format.dialects.map((dialect) => attempt(sample, format, dialect, settings)))
    .reduce((leader, trial) => (trial.score > leader.score ? trial : leader));
  const recognised = best.score * 2 >= sample.lines.length - table.start || best.fits[0] === true;
  const headed = namesPlace(table);
  if (!asked && headed && !(best.score > 0 && recognised && isMereTitle(table, sample, best.format))) {
    return readTable(sample, table, mapping, settings);
  }
  if (!asked && !(recognised && best.score > 0)) return readUnrecognised(sample, table, settings);

  return readFormat(sample, best, asked && headed ? table.start : firstRecord(sample, best), settings);
}

function readFormat(
  sample: Sample,
  { format, layout, fits }: Trial,
  start: number,
  settings: Settings,
): Reading {
  const { fields, open, objectSizes } = format;
  const records = (from: Sample): string[][] =>
    from
      .rows(layout.dialect)
      .slice(start)
      .filter((row) => (open ? row.length >= fields : row.length === fields));
  const at = Math.max(start, fits.indexOf(true));
  const fail = (cause: string): never =>
    sample.fail(at, `${quote(present(sample.lines[at], 'a record').text)}: ${cause}`);
  const { time, host } = layout.columns;
  const rows = records((time ?? host) === undefined ? sample : sample.longer());
  if (settings.format === undefined) {
    const hasRadix = settings.radix !== undefined && fields > 1 && layout.radix === 16;
    const doubt = hasRadix ? undefined : format.doubt?.(rows);
    if (doubt !== undefined) fail(doubt);
    testFormat(layout, rows, settings, fail);
  }
  const isTimed = time !== undefined && settings.timeUnit === undefined;
  const verdict = isTimed ? judgeTimes(columnOf(rows, time), layout.timeUnit) : undefined;
  const notes = [...titleNotes(sample, start), ...(verdict?.note === undefined ? [] : [verdict.note])];
  if (objectSizes !== undefined) notes.push(sizesNote(numbersIn(rows, objectSizes), settings.pageSize));
  // Short formats are told apart by their widths, so they take further fields only when asked for.
  const mayBeLonger = open === true || (settings.format !== undefined && fields > 1);
  const usualRow = { numeric: [], fewest: fields };
  return {
    layout: { ...layout, maxFields: rows[0]?.length ?? fields, ...(mayBeLonger && { usualRow }) },
    firstLine: start === 0 ? 1 : present(sample.lines[start - 1], 'the title').number + 1,
    notes,
    timeDoubt: verdict?.doubt,
  };
}

function attempt(sample: Sample, format: Format, dialect: Dialect, settings: Settings): Trial {
  const { fields, open } = format;
  const layout = { ...format, dialect, minFields: fields, maxFields: open ? limits.columns : fields };
  const fits = sample.lines.map(() => false);
  if (sample.rows(dialect).some((row) => row.length >= fields)) {
    const reader = sample.reader(dialect);
    const records = new TextRecords(reader, { layout, firstLine: 1, notes: [] }, settings);
    const sign = settings.format === undefined ? format.sign : undefined;
    while (reader.next()) {
      const isSigned = sign?.test(reader.line()) ?? true;
      fits[reader.lineNumber - 1] = isSigned && records.parse() === undefined && !records.skipped;
    }
  }
  return { format, layout, fits, score: fits.filter(Boolean).length };
}

/** "Address trace" above two columns has a header's shape and one of its words. */
function isMereTitle({ dialect, header, start }: Table, sample: Sample, format: Format): boolean {
  if (format.header?.test(sample.lines[start - 1]?.text ?? '')) return true;
  return !dialect.delimited && header.some((name) => roleOf(name) === undefined) && format.format !== 'key';
}

/** Passes over a title, but not over a damaged record: the reader is left to report that. */
function firstRecord(sample: Sample, { fits, format, layout }: Trial): number {
  const operations = Object.values(layout.operations ?? {})
    .join(' ')
    .split(' ');
  const isOperation = (field: string): boolean => operations.includes(field.toLowerCase());
  const isValue = (field: string): boolean => /^([-+.]?\d|[\da-f]{6,}$)/i.test(field) || isOperation(field);
  const resemblesRecord = (row: string[]): boolean => {
    const fields = row.filter(Boolean);
    if (fields.filter(isValue).length * 2 > fields.length) return true;
    if (format.format === 'key') return fields.length === 1;
    return fields.length === format.fields && (fields.some(isOperation) || isValue(fields[0] ?? ''));
  };
  const above = sample
    .rows(layout.dialect)
    .slice(0, Math.max(0, Math.min(fits.indexOf(true), limits.titleLines)));
  const damaged = above.findIndex(resemblesRecord);
  return damaged < 0 ? above.length : damaged;
}

/** What is often given by mistake, by its first line. */
const mistakes: [RegExp, string][] = [
  [/^\s*<(!doctype|html)/i, 'this is a web page, as a failed download leaves, not a trace'],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer; fetch the trace with "git lfs pull"'],
  [
    /^(.{0,200}\W)?jobid(raw)?\b/i,
    'this looks like a job log, which "swapmeet run placement" reads, not a trace of pages',
  ],
];

function readUnrecognised(sample: Sample, table: Table, settings: Settings): Reading {
  for (const [start, cause] of mistakes) if (start.test(sample.lines[0]?.text ?? '')) sample.fail(0, cause);
  const fields = sample.rows(punctuated)[0] ?? [];
  if (fields.length >= 18 && fields.includes('-1')) {
    sample.fail(0, 'this looks like a job log in the Standard Workload Format, not a trace of pages');
  }
  if (sample.lines.length === 1 && fields.length > 7 && fields.every((field) => /^\d+$/.test(field)))
    sample.fail(0, 'a trace has one record on each line; put each page number on a line of its own');
  const row = sample.rows(table.dialect)[table.start] ?? [];
  const grouped = row.find((field) => /^\d{1,3}([,.\s]\d{3}){2,}$|^\d{1,3}[,\s]\d{3}$/.test(field));
  if (grouped !== undefined)
    sample.fail(table.start, `${quote(grouped)}: write numbers without thousands separators`);
  // By its names and values the table may yet be read, or gets advice by those names.
  if (table.header.some((name) => roleOf(name))) return readTable(sample, table, {}, settings);
  const rows = sample.rows(table.dialect).slice(table.start);
  const advice = columnsAdvice(rows, settings, '--format with the name of a format');
  const at = table.header.length > 0 ? table.start - 1 : table.start;
  return sample.fail(at, `${quote(sample.lines[at]?.text ?? '')} is in no known format; ${advice}`);
}
