// One row of a table whose columns are known by their names.
import { columnsOf, isSacctHeader, type Column, type Columns } from './columns.ts';
import { sacctAdvice, type Job } from './job.ts';
import { quoted } from './rows.ts';
import { durationOf, momentOf, processorsOf } from './values.ts';

export interface Row extends Job {
  /** The id as it is written, such as 123_4. */
  label: string;
  startSeconds: number;
  endSeconds: number;
  isUnfinished: boolean;
}

/** Its message is the cause, without the place. */
export class RowError extends Error {}

/** Columns whose text may hold the delimiter, which sacct does not escape. */
const freeText =
  /name|comment|dir|line|constraint|list|tres|reason|command|feature|extra|flags|gres|host|nodes/i;

export class RowReader {
  readonly columns: Columns;
  readonly isSlurm: boolean;
  private readonly names: readonly string[];
  private readonly lastUsed: number;
  private lastLabel: string | undefined;

  constructor(names: readonly string[]) {
    this.names = names;
    this.columns = columnsOf(names);
    this.isSlurm = isSacctHeader(names);
    this.lastUsed = Math.max(
      ...Object.values(this.columns).flatMap((found) => found.map(({ index }) => index)),
    );
  }

  /** Undefined for a step, which is a part of a job that has its own row. */
  read(fields: readonly string[]): Row | undefined {
    const { length } = this.names;
    // The last field of a row that ends early may be cut short.
    if (fields.length < Math.min(length, this.lastUsed + 2)) throw this.miscounted(fields);
    const row = fields.length > length ? this.readSurplus(fields) : this.rowOf(fields);
    this.lastLabel = row?.label ?? this.lastLabel;
    return row;
  }

  private miscounted({ length }: readonly string[]): RowError {
    const remedy = this.isSlurm
      ? sacctAdvice
      : 'name every column, and put quotes around fields that hold the delimiter';
    return new RowError(`the row has ${length} fields, and the header ${this.names.length}; ${remedy}`);
  }

  /** Gives the fields too many to each column that could own them. All ways that make sense must agree. */
  private readSurplus(split: readonly string[]): Row | undefined {
    const { names } = this;
    const joined = joinLists(split);
    const fields = joined.length < names.length ? split : joined;
    const surplus = fields.length - names.length;
    if (surplus === 0) return this.rowOf(fields);
    const readings = new Map<string | undefined, Row | undefined>();
    names.forEach((name, at) => {
      if (!freeText.test(name) && at <= this.lastUsed) return;
      try {
        const row = this.rowOf(fields.toSpliced(at, surplus + 1, fields.slice(at, at + surplus + 1).join()));
        readings.set(JSON.stringify(row), row);
      } catch (error) {
        if (!(error instanceof RowError)) throw error;
      }
    });
    if (readings.size !== 1) throw this.miscounted(split);
    return [...readings.values()][0];
  }

  private rowOf(fields: readonly string[]): Row | undefined {
    const { columns, isSlurm } = this;
    const textOf = (column: Column | undefined): string => fields[column?.index ?? -1] ?? '';
    const label = textOf(columns.id[0]);
    if (this.isStep(columns.id.map(textOf), columns.owner.map(textOf))) return undefined;

    const cell = (column: Column | undefined, parse: typeof momentOf, what: string, remedy = ''): number => {
      const text = textOf(column);
      const value = parse(text, column?.unit, isSlurm);
      if (!Number.isNaN(value)) return value;
      const fault = text.endsWith('+') ? 'is cut short' : `is not ${what}`;
      const advice = isSlurm ? `${remedy}${sacctAdvice}` : '';
      throw new RowError(`${column?.name}, ${quoted(text)}, ${fault}${advice && `; ${advice}`}`);
    };
    const otherUnit = isSlurm ? '' : ' (a name may end in another unit, such as _ms)';
    const moment = ([column]: Column[]): number =>
      cell(
        column,
        momentOf,
        `a date such as 2025-03-01T08:00:00, or a number of seconds${otherUnit}`,
        'unset SLURM_TIME_FORMAT and ',
      );
    const submitSeconds = moment(columns.submit);
    // Beside a run time, a start and an end only confirm it, and need not be readable.
    const [run] = columns.run;
    const [startSeconds = -1, endSeconds = -1] = [columns.start, columns.end].map((found) =>
      run ? momentOf(textOf(found[0]), found[0]?.unit, isSlurm) : moment(found),
    );
    // Exports write 0 for a job that never started.
    const hasRun = (startSeconds > 0 || (startSeconds === 0 && submitSeconds === 0)) && endSeconds >= 0;
    const spanSeconds = hasRun ? endSeconds - startSeconds : -1;
    const runSeconds = run
      ? cell(run, durationOf, `[DD-]HH:MM:SS, or a number of seconds${otherUnit}`)
      : spanSeconds;
    const isUnfinished =
      /^(r|run|running|s|suspended)$/i.test(textOf(columns.state[0])) ||
      (/^unknown$/i.test(textOf(columns.end[0])) && (runSeconds > 0 || startSeconds > 0));
    let processors = -1;
    for (const column of runSeconds > 0 ? [...columns.allocated, ...columns.requested] : [])
      if (processors <= 0) processors = cell(column, processorsOf, 'a number of processors up to 2^24');
    const raw = columns.id.map(textOf).find((text) => /^\d{1,15}$/.test(text));
    return {
      id: Number(raw ?? /\d{1,15}/.exec(label)?.[0] ?? -1),
      submitSeconds,
      runSeconds: isUnfinished ? -1 : runSeconds,
      processors,
      label,
      startSeconds,
      endSeconds,
      isUnfinished,
    };
  }

  private isStep(ids: readonly string[], owners: readonly string[]): boolean {
    const [label = ''] = ids;
    // Elsewhere a dot may be a part of a job's id, as in PBS's 123.server.
    if (!this.isSlurm)
      return (
        /\.(batch|extern)$/.test(label) || (label.includes('.') && label.split('.')[0] === this.lastLabel)
      );
    if (ids.some((id) => /^[\d_+]+\./.test(id))) return true;
    if (ids.some((id) => /^\d+([_+]\d+)?$|^\d+_\[/.test(id))) return false;
    const isCut = ids.every((id) => id.endsWith('+'));
    if (isCut && owners.length > 0) return owners.every((owner) => owner === '');
    const fault = isCut ? 'is cut short, and may be a job or a step' : 'is not the id of a job or a step';
    throw new RowError(`${quoted(label)} ${fault}; ${sacctAdvice}`);
  }
}

/** Puts `cpu=4,mem=2G` and `node[1,3]` together again, where a comma is also the delimiter. */
function joinLists(fields: readonly string[]): string[] {
  const joined: string[] = [];
  for (const field of fields) {
    const last = joined.at(-1) ?? '';
    const key = /^[\w/:]+=/.exec(field)?.[0];
    const continuesResources = key !== undefined && /^[\w/:]+=/.test(last) && !`,${last}`.includes(`,${key}`);
    if (continuesResources || /[[{][^\]}]*$/.test(last)) joined[joined.length - 1] = `${last},${field}`;
    else joined.push(field);
  }
  return joined;
}
