// Gives the columns of a delimited file their roles: by a mapping, or by the names in its header.
import { InputError } from '../errors.ts';
import { lengths, places, roleAmong, roles, type Columns, type Role, type TimeUnit } from './layout.ts';
import { quote } from './quote.ts';
import type { Settings } from './options.ts';

export type Mapping = Partial<Record<Role, string | number>>;

const usualNames: Record<Role, RegExp> = {
  page: /^(id|(page|obj|object|item|block|blk)(id|no|num|number)?|[vpl]pn|pfn)$/,
  key: /^(key|url|anonymizedkey)$/,
  address: /^(hex|v|p|mem|memory|virtual|physical)?addr(ess)?$/,
  offset: /^(byte|io|file)?offset(bytes)?$/,
  sector: /^(lba|lbn|(start)?sector)$/,
  size: /^((io|req|request)?(size|len|length)(bytes)?|n?bytes)$/,
  sectors: /^((n|nr|num|size|length)?sectors|sectorcount)$/,
  pages: /^((n|nr|num)?pages|pagecount)$/,
  op: /^(op|opcode|operation|(io|op|access|request)?type|rw|readwrite|access|mode|cmd|command)$/,
  write: /^(is)?write$/,
  time: /^(ts|(time|timestamp|datetime)(s|sec|secs|ms|us|ns)?|(time)?(milli|micro|nano)?seconds)$/,
  host: /^(host|client|node|machine|cpu|processor|core)(id|name)?$/,
  file: /^((file|inode)(id|name)?|path)$/,
  disk: /^(disk|dev|device|volume|asu|lun)(id|name|no|number)?$/,
};

const plainName = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[µμ]/, 'u')
    .replace(/[^\p{L}\d]/gu, '');

export function roleOf(name: string): Role | undefined {
  return roles.find((role) => usualNames[role].test(plainName(name)));
}

export function timeUnitOf(name: string): TimeUnit | undefined {
  const unit = /(?:ms|us|ns|milli|micro|nano)(?=$|seconds$)|(?<=time|stamp)s$|sec/.exec(plainName(name))?.[0];
  if (unit === undefined) return undefined;
  return /^(ms|milli)/.test(unit)
    ? 'ms'
    : /^(us|micro)/.test(unit)
      ? 'us'
      : unit.startsWith('n')
        ? 'ns'
        : 's';
}

export function columnNamed(header: string[], name: string): number {
  const exact = header.indexOf(name);
  return exact >= 0 ? exact : header.findIndex((other) => plainName(other) === plainName(name));
}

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

/** Roles of which a file has at most one. */
const rivalries: (readonly Role[])[] = [
  places,
  lengths,
  ['op', 'write'],
  ['time'],
  ['host'],
  ['file'],
  ['disk'],
];

/** The mapping decides, and the header fills in the roles that it leaves open. */
export function assignColumns(
  header: string[],
  width: number,
  mapping: Mapping,
  fail: (cause: string) => never,
): Columns {
  const columns: Columns = {};
  for (const role of roles) {
    const given = mapping[role];
    if (given === undefined || given === 'none') continue;
    const column = typeof given === 'number' ? given - 1 : columnNamed(header, given);
    if (column < 0 || column >= width) {
      const known = header.length > 0 ? header.slice(0, 30).map(quote).join(', ') : `1 to ${width}`;
      fail(`--columns: there is no column ${quote(String(given))}; the columns are ${known}`);
    }
    columns[role] = column;
  }
  const mapped = Object.values(columns);
  const named = header.flatMap((name, column) => {
    const role = roleOf(name);
    return role && !mapped.includes(column) && mapping[role] !== 'none' ? [{ name, column, role }] : [];
  });
  for (const rivals of rivalries) {
    const given = rivals.filter((role) => columns[role] !== undefined);
    if (given.length > 1) fail(`--columns: give only one of ${given.join(' and ')}`);
    if (given.length === 1) continue;
    let found = named.filter(({ role }) => rivals.includes(role));
    // Beside a more telling name, these are a row's number and some other attribute.
    const telling = found.filter(({ name }) => !/^(id|type|mode|access)$/.test(plainName(name)));
    if (telling.length > 0) found = telling;
    const [first, second] = found;
    if (first && second) {
      fail(
        `${quote(first.name)} and ${quote(second.name)} play the same role; choose with --columns ${first.role}=${first.column + 1} or ${second.role}=${second.column + 1}`,
      );
    }
    if (first) columns[first.role] = first.column;
  }
  const place = roleAmong(places, columns);
  if (!place)
    fail(
      `no column says which page is meant; give --columns one of ${places.map((role) => `${role}=N`).join(', ')}`,
    );
  if (place === 'page' || place === 'key') {
    const column = (columns[place] ?? 0) + 1;
    const sized = (columns.size ?? columns.sectors) !== undefined;
    if (sized && mapping[place] === undefined && /^bl/.test(plainName(header[column - 1] ?? ''))) {
      fail(
        `blocks with sizes may be pages or sectors; choose with --columns page=${column} or sector=${column}`,
      );
    }
    // An object is one page, whatever its size.
    delete columns.size;
    delete columns.sectors;
    if (place === 'key' && columns.pages !== undefined)
      fail('a key cannot begin a run of pages; add --columns pages=none');
  }
  return columns;
}
