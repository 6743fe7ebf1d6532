// Tells from the top of a job log how to read it. Only the Standard Workload Format is read by position.
import { InputError } from '../../errors.ts';
import type { Content } from '../content.ts';
import { decimalOf } from '../fields.ts';
import { limits } from '../limits.ts';
import { countRoles } from './columns.ts';
import { namesAdvice, pageTraceAdvice, sacctAdvice, type JobSource } from './job.ts';
import {
  byDelimiter,
  bySpaces,
  byWidths,
  isComment,
  isRule,
  linesOf,
  refuse,
  type Line,
  type Splitter,
} from './rows.ts';
import {
  doubtAbout,
  isStandardHeader,
  listsStandardNames,
  standardFields,
  standardJobs,
  tooFewFields,
} from './swf.ts';
import { tableSource, type Header } from './table.ts';

interface Top {
  /** The last few comments above the lines, without their marks. */
  captions: Line[];
  lines: Line[];
  /** Whether a comment has one of the labels of the Standard Workload Format. */
  isDeclared: boolean;
}

const sampleLines = 100;
const splitters = [...[',', ';', '\t', '|'].map(byDelimiter), bySpaces];
const standardLabel =
  /^\s*"?;\s*(Version|Computer|Installation|Max(Jobs|Records|Procs|Nodes)|UnixStartTime)\s*:/i;
const isNumber = (text: string): boolean => !Number.isNaN(decimalOf(text));
const isProse = (text: string): boolean =>
  /(^|\s)(the|an?|is|are|was|were|and|from|with|for|to)\s/i.test(text);

function topOf(content: Content): Top {
  const top: Top = { captions: [], lines: [], isDeclared: false };
  for (const line of linesOf(content)) {
    top.isDeclared ||= standardLabel.test(line.text);
    // A spreadsheet puts quotes around a comment, and leaves an index column without a name.
    const text = line.text.replace(/^"(?=;)/, '');
    if (isRule(line) ? top.lines.length > 0 : !isComment({ ...line, text })) top.lines.push(line);
    else if (top.lines.length === 0) {
      const caption = text.replace(
        /^\s*(#+|%+|;+(?=\s|[^;]*$)|\/\/)?\s*((fields|columns|format)\s*:\s*)?/i,
        '',
      );
      top.captions = [...top.captions.slice(-3), { ...line, text: caption }];
    }
    if (top.lines.length === sampleLines) break;
  }
  return top;
}

function headerAt(line: Line, split: Splitter): Header {
  const names = split(line.text);
  return { line, split, names: names.slice(0, names.findLastIndex((name) => name !== '') + 1) };
}

/** The way to split a line in which it names the most roles, if it names two, and fits the line below. */
function asHeader(line: Line, below: Line | undefined): Header | undefined {
  const isUnderlined = below !== undefined && /^\s*-+( +-+)+\s*$/.test(below.text);
  // sacct --delimiter takes any text.
  const mark = /^\w+([^\w\s]+|_{2,})\w/.exec(line.text)?.[1];
  const ways = [...(mark ? [byDelimiter(mark)] : []), ...splitters];
  const fits = ({ names, split }: Header): boolean => {
    if (isUnderlined || !below || isRule(below)) return true;
    const { length } = split(below.text);
    // Above a row as long as the standard's, fewer names may stand for its first fields.
    const namesFirstFields =
      length >= standardFields && names.length >= 4 && countRoles(names) * 2 > Math.min(names.length, 6);
    return split === bySpaces ? length === names.length || namesFirstFields : length > 1;
  };
  return (isUnderlined ? [byWidths(below.text)] : ways)
    .map((split) => headerAt(line, split))
    .filter((header) => countRoles(header.names) >= 2 && fits(header))
    .sort((a, b) => countRoles(b.names) - countRoles(a.names))[0];
}

function namedHeader({ captions, lines }: Top): Header | undefined {
  const found = lines.slice(0, limits.titleLines + 1).map((line, index) => asHeader(line, lines[index + 1]));
  // A title may be the command that made the file, which lists the same names.
  const header = found.find((each, index) => each && !found[index + 1]);
  if (header) return header;
  return captions
    .map((caption) =>
      isProse(caption.text) && !caption.text.includes('_') ? undefined : asHeader(caption, lines[0]),
    )
    .findLast((each) => each && each.names.length >= each.split(lines[0]?.text ?? '').length / 2);
}

/** Further fields may hold any delimiter, so only the standard ones tell which it is. */
function standardRows(
  lines: readonly Line[],
): { split: Splitter; first: number; rows: string[][] } | undefined {
  const isJob = (row: string[]): boolean =>
    row.length >= standardFields && row.slice(0, 8).filter(isNumber).length > 4;
  const score = (rows: string[][]): number =>
    rows.filter((row) => isJob(row) && isNumber(row[0] ?? '')).length;
  const [best] = splitters
    .map((split) => ({ split, rows: lines.map(({ text }) => split(text)) }))
    .sort(
      (a, b) => score(b.rows) - score(a.rows) || b.rows.filter(isJob).length - a.rows.filter(isJob).length,
    );
  if (!best?.rows.some(isJob)) return undefined;
  const mostlyNumbers = (row: string[]): boolean =>
    // pandas numbers the columns that have no names.
    !row.every((field, column) => field === String(column)) &&
    (isJob(row) || row.filter(isNumber).length * 2 > row.length);
  const first = Math.max(0, best.rows.slice(0, limits.titleLines + 1).findIndex(mostlyNumbers));
  return { split: best.split, first, rows: best.rows.filter(isJob) };
}

/** A line of names above the first job, though it names nothing that is known here. */
function unknownHeader(top: Top, first: number, split: Splitter): Header | undefined {
  const above = first > 0 ? top.lines.slice(0, first) : top.isDeclared ? [] : top.captions;
  return above
    .filter(({ text }) => (split !== bySpaces || !isProse(text)) && !/^\w+:\s/.test(text))
    .map((line) => headerAt(line, split))
    .findLast(({ names }) => names.filter((name) => /\p{L}/u.test(name)).length >= standardFields - 2);
}

export function detectJobs(content: Content): JobSource {
  if (content.encoding === 'binary')
    throw new InputError(`${content.name}: not text, so not a job log. ${pageTraceAdvice}`);
  const top = topOf(content);
  const { lines } = top;
  const standard = standardRows(lines);
  const header = namedHeader(top) ?? (standard && unknownHeader(top, standard.first, standard.split));
  const isStandard = header && (isStandardHeader(header.names) || listsStandardNames(header.line.text));
  const first = lines[standard?.first ?? 0];
  if (
    header &&
    !(isStandard && standard?.rows.some((row) => isNumber(row[1] ?? '') && isNumber(row[3] ?? '')))
  )
    return tableSource(content, header);
  if (!first) throw new InputError(`${content.name}: no jobs, only blank lines and comments`);
  if (!standard) {
    const count = Math.max(...splitters.map((split) => split(first.text).length));
    const cause =
      count < standardFields
        ? tooFewFields(first, count)
        : 'its fields are not the numbers of the Standard Workload Format';
    refuse(
      content,
      first,
      `not a job log: ${cause}, and no header names a submit time. For another table of jobs, ${namesAdvice}; for Slurm, ${sacctAdvice}. ${pageTraceAdvice}`,
    );
  }
  const doubt = header || top.isDeclared ? undefined : doubtAbout(standard.rows);
  if (doubt !== undefined)
    refuse(
      content,
      first,
      `this does not look like the Standard Workload Format: ${doubt}. If it is, put the line "; Version: 2" above it; if not, ${namesAdvice}`,
    );
  return () => standardJobs(content, first, standard.split);
}
