// The Standard Workload Format of Feitelson's Parallel Workloads Archive, whose fields are known by position.
import type { Content } from '../content.ts';
import { decimalOf } from '../fields.ts';
import { limits } from '../limits.ts';
import { isSacctHeader, unitOf } from './columns.ts';
import type { Job } from './job.ts';
import {
  groupedFault,
  isComment,
  linesOf,
  mayBeGrouped,
  quoted,
  refuse,
  type Line,
  type Splitter,
} from './rows.ts';

export const standardFields = 18;

/** The names of the first eight fields, however they are abbreviated. */
const standardNames = [
  /job|id|num|^n[or]?$|#/i,
  /sub|arriv/i,
  /wait|queue|delay/i,
  /^(?!.*(req|limit|cpu)).*(run|elaps|dur|exec|wall)/i,
  /^(?!.*(req|time)).*(proc|cpu|core|node|alloc|np|size)/i,
  /cpu|time|av/i,
  /mem/i,
  /^(?!.*(time|mem))(r|.*req)/i,
];

export function isStandardHeader(names: readonly string[]): boolean {
  const inSeconds = [names[1], names[3]].every((name = '') => (unitOf(name) ?? 1) === 1);
  return (
    inSeconds &&
    !isSacctHeader(names) &&
    standardNames
      .slice(0, Math.max(5, names.length))
      .every((pattern, index) => pattern.test(names[index] ?? ''))
  );
}

/** For names of several words, where spaces also part the names. */
export const listsStandardNames = (text: string): boolean =>
  /^\W*job(\W+(number|id))?\W+submit\W+time\W+wait\W+time\W+run\W*time\W+(number of )?alloc/i.test(text);

/** Why rows that nothing declares to be in this format are not. Real logs have odd rows, so most must agree. */
export function doubtAbout(rows: readonly string[][]): string | undefined {
  const values = rows.map((row) => row.slice(0, standardFields).map(decimalOf));
  const field = (number: number): number[] => values.map((row) => row[number - 1] ?? NaN);
  const mostly = (number: number, test: (value: number) => boolean): boolean =>
    field(number).filter(test).length * 2 > rows.length;
  const falls = (number: number): boolean =>
    field(number).filter((value, row, all) => value < (all[row - 1] ?? value)).length * 5 > rows.length;
  const tenYears = 3e8;

  if (mostly(11, (status) => Math.abs(status - 2) > 3 || status % 1 > 0))
    return 'field 11 is not a status from -1 to 5';
  if (mostly(3, (wait) => wait > tenYears)) return 'field 3 is too large for a waiting time';
  if (mostly(4, (run) => run > tenYears)) return 'field 4 is too large for a run time';
  if (mostly(8, (requested) => requested % 1 > 0)) return 'field 8 is not a number of processors';
  const isUnnumbered = field(1).every((number) => number === -1);
  if (!isUnnumbered && new Set(field(1)).size * 3 < rows.length) return 'field 1 does not number the jobs';
  const rises = (number: number): boolean => !falls(number) && new Set(field(number)).size * 2 > rows.length;
  const rival = [3, 4, 5, 6, 7, 8, 9, 10].find(rises);
  if (rows.length > 4 && falls(2) && rival)
    return `field ${rival} rises like a submit time, and field 2 does not`;
  const isOrdered = values.every(([, submit = 0, start = 0, end = 0]) => submit <= start && start <= end);
  if (rows.length > 4 && isOrdered && rises(3))
    return 'fields 3 and 4 look like a start and an end, not a wait and a run time';
  // Other tables leave a cell empty or 0, so -1 for an unknown is the mark of this format.
  if (values.some((row) => row.includes(-1))) return undefined;
  if (mostly(11, Number.isNaN)) return 'field 11 is not a status from -1 to 5';
  if (falls(1) || new Set(field(1)).size < rows.length) return 'field 1 does not number the jobs';
  return falls(2) ? 'field 2 is not a submit time that rises' : undefined;
}

export function* standardJobs(content: Content, first: Line, split: Splitter): Generator<Job, string[]> {
  let hasFurther = false;
  for (const line of linesOf(content)) {
    if (line.number < first.number || isComment(line)) continue;
    const fields = split(line.text);
    hasFurther ||= Boolean(fields[standardFields]);
    yield jobIn(fields, line, (cause) => refuse(content, line, cause));
  }
  return [
    'Read as the Standard Workload Format: submit time from field 2, run time from 4, and processors from 5, ' +
      `or else 8.${hasFurther ? ` Fields after the ${standardFields}th are ignored.` : ''}`,
  ];
}

export const tooFewFields = ({ text }: Line, count: number): string =>
  `${quoted(text)} has ${count} of the ${standardFields} fields of the Standard Workload Format`;

function jobIn(fields: readonly string[], line: Line, fail: (cause: string) => never): Job {
  if (fields.length < standardFields) fail(tooFewFields(line, fields.length));
  const field = (number: number, what: string, isValid: (value: number) => boolean): number => {
    const text = fields[number - 1] ?? '';
    if (mayBeGrouped(text, line)) fail(`field ${number}, ${quoted(text)}, ${groupedFault}`);
    const value = decimalOf(text);
    return isValid(value) ? value : fail(`field ${number}, ${quoted(text)}, is not ${what}`);
  };
  const seconds = (number: number): number =>
    field(number, 'a time in seconds below 2^40', (value) => Math.abs(value) < 2 ** 40);
  const processors = (number: number): number =>
    field(
      number,
      'a number of processors up to 2^24',
      (value) => Number.isInteger(value) && value <= limits.processorsPerJob,
    );
  const allocated = processors(5);
  return {
    id: field(1, 'a job number', Number.isSafeInteger),
    submitSeconds: seconds(2),
    runSeconds: seconds(4),
    processors: allocated > 0 ? allocated : processors(8),
  };
}
