// Job logs in the Standard Workload Format of Feitelson's Parallel Workloads Archive.
import { InputError, present } from '../errors.ts';
import { openContent, type Content } from './content.ts';
import { decimalOf } from './fields.ts';
import { limits } from './limits.ts';
import { commentPattern, LineReader, spaced, tableDialects } from './lines.ts';
import { quote } from './quote.ts';
import { Sample } from './sample.ts';

export interface Job {
  id: number;
  /** Since the first usable job was submitted. */
  submitSeconds: number;
  runSeconds: number;
  /** Those allocated or, where that is unknown, those requested. */
  processors: number;
}

export interface JobCounts {
  jobs: number;
  usable: number;
  /** Jobs without a submit time, a positive run time or any processors. */
  skipped: number;
}

/** Iterates over the usable jobs, in the order of the file. */
export interface JobLog extends Iterable<Job> {
  /** Free after one complete pass; otherwise it makes one. */
  counts(): JobCounts;
}

const standardFields = 18;
const isNumber = (text: string): boolean => !Number.isNaN(decimalOf(text));

export function openJobLog(path: string): JobLog {
  const content = openContent(path);
  const openLines = linesOf(content);
  let counts: JobCounts | undefined;

  function* pass(): Generator<Job> {
    let [jobs, usable] = [0, 0];
    let firstSubmit: number | undefined;
    for (const { lines, firstLine } = openLines(); lines.next();) {
      if (lines.lineNumber < firstLine || isComment(lines)) continue;
      const job = jobIn(lines);
      jobs++;
      if (job.submitSeconds < 0 || job.runSeconds <= 0 || job.processors <= 0) continue;
      usable++;
      firstSubmit ??= job.submitSeconds;
      yield { ...job, submitSeconds: Math.max(0, job.submitSeconds - firstSubmit) };
    }
    if (usable === 0)
      throw new InputError(`${content.name}: none of its ${jobs} jobs has a run time and processors`);
    counts = { jobs, usable, skipped: jobs - usable };
  }

  return {
    [Symbol.iterator]: pass,
    counts() {
      if (!counts) for (const jobs = pass(); !jobs.next().done;);
      return present(counts, 'the counts of a complete pass');
    },
  };
}

/** Finds the separator, and the first line below any title or header. */
function linesOf(content: Content): () => { lines: LineReader; firstLine: number } {
  if (content.encoding === 'binary') throw new InputError(`${content.name}: not text, so not a job log`);
  const sample = new Sample(content);
  if (sample.lines.length === 0)
    throw new InputError(`${content.name}: no jobs, only blank lines and comments`);
  const isJob = (row: string[]): boolean => row.length >= standardFields && row.some(isNumber);
  const dialect = tableDialects.find((candidate) => sample.rows(candidate).some(isJob)) ?? spaced;
  const top = sample.rows(dialect).slice(0, limits.titleLines + 1);
  const mostlyNumbers = (row: string[]): boolean => row.filter(isNumber).length * 2 > row.length;
  const first = sample.lines[top.findIndex(mostlyNumbers)];
  return () => ({
    lines: new LineReader(content.name, content.text(), dialect),
    firstLine: first?.number ?? 1,
  });
}

function isComment(lines: LineReader): boolean {
  return !/^\d/.test(lines.field(0)) && (/^\s*(;|$)/.test(lines.line()) || commentPattern.test(lines.line()));
}

function jobIn(lines: LineReader): Job {
  if (lines.fieldCount < standardFields) {
    lines.fail(
      `${quote(lines.line())} has ${lines.fieldCount} of the ${standardFields} fields of the Standard Workload Format`,
    );
  }
  const field = (number: number, what: string, isValid: (value: number) => boolean): number => {
    const text = lines.field(number - 1);
    const value = decimalOf(text);
    return isValid(value) ? value : lines.fail(`field ${number}, ${quote(text)}, is not ${what}`);
  };
  const seconds = (number: number): number =>
    field(number, 'a time in seconds', (value) => Math.abs(value) < 2 ** 40);
  const processors = (number: number): number =>
    field(
      number,
      'a number of processors',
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
