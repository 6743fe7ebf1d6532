// The roles given to a table's columns so far, with what is needed to test them and to ask about them.
import { InputError, present } from '../../errors.ts';
import { columnOf, numbersIn } from './evidence.ts';
import { lengths, places, roleAmong, roles, type Changes, type Columns, type Role } from '../layout.ts';
import type { Settings } from '../options.ts';
import { quote, shellWord } from '../quote.ts';

/** What `--columns` says: a name, a number from 1, or `none`. */
export type Mapping = Partial<Record<Role, string | number>>;

/** One answer to a question: the roles that it gives, the case in which it is right, and any further flag. */
export type Choice = [changes: Changes, meaning: string, further?: string];

/** The first records of a file, in fields. */
export interface Grid {
  /** Empty where there is none. */
  header: string[];
  width: number;
  rows: string[][];
  /** Whether users know the columns by name alone, as in JSON. */
  unordered?: boolean;
  fail(cause: string): never;
}

/** Roles of which a file has at most one. */
export const rivalries: (readonly Role[])[] = [
  places,
  lengths,
  ['op', 'write'],
  ['repeat'],
  ['skip'],
  ['time'],
  ['host'],
  ['file'],
  ['disk'],
];

const rivalsOf = (role: Role): readonly Role[] => rivalries.find((rivals) => rivals.includes(role)) ?? [];

export function parseMapping(columns: Settings['columns']): Mapping {
  if (typeof columns !== 'string') return columns ?? {};
  const mapping: Mapping = {};
  for (const entry of columns.split(',')) {
    const [, name, column] = /^([^=]+)=(.+)$/.exec(entry) ?? [];
    const role = roles.find((known) => known === name?.trim().toLowerCase());
    if (role === undefined || column === undefined) {
      throw new InputError(
        `--columns: ${quote(entry)} is not ROLE=COLUMN; the roles are ${roles.join(', ')}`,
      );
    }
    if (role in mapping) throw new InputError(`--columns: ${role} is given twice`);
    mapping[role] = /^\s*\d+\s*$/.test(column) ? Number(column) : column.trim();
  }
  return mapping;
}

export class Draft {
  readonly columns: Columns = {};
  readonly notes: string[] = [];
  readonly grid: Grid;
  readonly mapping: Mapping;
  readonly settings: Settings;

  constructor(grid: Grid, mapping: Mapping, settings: Settings) {
    this.grid = grid;
    this.mapping = mapping;
    this.settings = settings;
  }

  name(column: number): string {
    return this.grid.header[column] ?? '';
  }

  title(column: number): string {
    return this.name(column) === '' ? `column ${column + 1}` : quote(this.name(column));
  }

  /** Those that are not empty. */
  values(column: number): string[] {
    return columnOf(this.grid.rows, column).filter((value) => value !== '');
  }

  /** One for each row, or NaN. */
  numbers(column: number): number[] {
    return numbersIn(this.grid.rows, column);
  }

  /** The column that says where a record points, once there is one. */
  place(): number {
    return present(this.columns[present(roleAmong(places, this.columns), 'the place')], 'its column');
  }

  unused(): number[] {
    const used = Object.values(this.columns);
    return Array.from({ length: this.grid.width }, (_, column) => column).filter(
      (column) => !used.includes(column),
    );
  }

  /** Whether the user has said which column has this role or a rival one, or that none has. */
  isGiven(role: Role): boolean {
    return rivalsOf(role).some((rival) => this.mapping[rival] !== undefined);
  }

  isOpen(role: Role): boolean {
    return !this.isGiven(role) && rivalsOf(role).every((rival) => this.columns[rival] === undefined);
  }

  /** Gives a column a role in place of its rivals, or with `undefined` leaves them all open. */
  set(role: Role, column: number | undefined): void {
    for (const rival of rivalsOf(role)) Reflect.deleteProperty(this.columns, rival);
    if (column !== undefined) this.columns[role] = column;
  }

  /** Sets a role that no usual name gave, and says so. */
  adopt(role: Role, column: number, what: string): void {
    this.set(role, column);
    this.notes.push(`${this.title(column)} is taken for ${what}`);
  }

  /** A second `--columns` replaces the first, so this repeats what the user gave. */
  flag(changes: Changes): string {
    const replaced = roles.filter((role) => changes[role] !== undefined).flatMap(rivalsOf);
    const kept = Object.entries(this.mapping).filter(([role]) => !replaced.includes(role as Role));
    const added = Object.entries(changes).map(([role, column]) => {
      if (column === 'none') return [role, column];
      const name = this.name(column);
      return [role, this.grid.unordered && /^[^\d,=][^,=]*$/.test(name) ? name : column + 1];
    });
    return `--columns ${shellWord([...kept, ...added].map((entry) => entry.join('=')).join(','))}`;
  }

  ask(cause: string, choices: Choice[]): never {
    const answers = choices.map(
      ([changes, meaning, further]) => `${this.flag(changes)}${further ? ` ${further}` : ''} ${meaning}`,
    );
    return this.grid.fail(`${cause}; give ${answers.join(', or ')}`);
  }
}
