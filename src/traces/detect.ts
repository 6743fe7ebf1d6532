// Tells a text trace's format by trying each on the first lines, with the parser that will read the rest.
import { InputError, present } from '../errors.ts';
import { parseMapping, roleOf } from './columns.ts';
import type { Content } from './content.ts';
import { formats, type Format } from './formats.ts';
import { places, type Layout, type Reading } from './layout.ts';
import { limits } from './limits.ts';
import { punctuated, type Dialect } from './lines.ts';
import { quote } from './quote.ts';
import type { Settings } from './options.ts';
import { Sample } from './sample.ts';
import { findTable, readTable, titleNotes, type Table } from './table.ts';
import { TextRecords } from './text-records.ts';

interface Trial {
  format: Format;
  layout: Layout;
  /** Which of the sample's lines are records of the format. */
  fits: boolean[];
  score: number;
}

export function detectReading(content: Content, settings: Settings): Reading {
  const sample = new Sample(content);
  if (sample.lines.length === 0)
    throw new InputError(`${content.name}: no records, only blank lines and comments`);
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
  if (settings.format === 'csv' || settings.columns !== undefined) {
    if ((settings.format ?? 'csv') !== 'csv') {
      throw new InputError(`--format ${settings.format} has its own columns; give it or --columns, not both`);
    }
    return readTable(sample, table, mapping, settings);
  }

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
  if (!asked && !(recognised && best.score > 0)) return refuse(sample, table);

  const start = asked && headed ? table.start : firstRecord(sample, best);
  const rows = sample.rows(best.layout.dialect).slice(start);
  const settled =
    asked || (settings.radix !== undefined && best.format.fields > 1 && best.layout.radix === 16);
  const doubt = settled
    ? undefined
    : best.format.doubt?.(rows.filter((row) => row.length === best.format.fields));
  if (doubt !== undefined) {
    const at = Math.max(start, best.fits.indexOf(true));
    sample.fail(at, `${quote(present(sample.lines[at], 'a record').text)}: ${doubt}`);
  }
  const firstLine = start === 0 ? 1 : present(sample.lines[start - 1], 'the title').number + 1;
  return { layout: best.layout, firstLine, notes: titleNotes(sample, start) };
}

function attempt(sample: Sample, format: Format, dialect: Dialect, settings: Settings): Trial {
  const { fields, optionalFields = 0 } = format;
  const layout = { ...format, dialect, minFields: fields, maxFields: fields + optionalFields };
  const fits = sample.lines.map(() => false);
  if (sample.rows(dialect).some((row) => row.length >= fields)) {
    const reader = sample.reader(dialect);
    const records = new TextRecords(reader, { layout, firstLine: 1, notes: [] }, settings);
    const sign = settings.format === undefined ? format.sign : undefined;
    while (reader.next()) {
      fits[reader.lineNumber - 1] = (sign?.test(reader.line()) ?? true) && records.parse() === undefined;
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
    /^\s*(\[\s*)?(\{\s*("|$)|\[\s*(\d+\s*,|$))/,
    'JSON is not read as a trace; write CSV, or one page number on each line',
  ],
];

function refuse(sample: Sample, table: Table): never {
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
  const at = table.header.length > 0 ? table.start - 1 : table.start;
  return sample.fail(
    at,
    `${quote(sample.lines[at]?.text ?? '')} is in no known format; name one with --format, or the columns with --columns, as in page=2,op=3`,
  );
}
