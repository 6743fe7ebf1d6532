import { outputFormatVersion } from '../version.ts';
import { type Cell, isEstimate, type Report, type Table } from './report.ts';

type Field = Exclude<Cell, object>;

const FORMULA = /^(?:[\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

function encode(field: Field | undefined): string {
  if (field === null || field === undefined) return '';
  if (typeof field === 'number' && Number.isFinite(field)) return String(field);
  const text = String(field);
  const inert = FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A table's fields by heading. A column of estimates becomes two, so that both stay numbers. */
function fieldsOf({ columns, rows }: Table, reserved: readonly string[]): Map<string, Field[]> {
  const fields = new Map<string, Field[]>();
  const add = (heading: string, values: Field[]): void => {
    let unique = heading;
    for (let copy = 2; fields.has(unique) || reserved.includes(unique); copy++) unique = `${heading} ${copy}`;
    fields.set(unique, values);
  };
  columns.forEach((heading, column) => {
    const cells = rows.map((row) => row[column] ?? null);
    const means = cells.map((cell) => (isEstimate(cell) ? cell.mean : cell));
    const halfWidths = cells.map((cell) =>
      isEstimate(cell) && Number.isFinite(cell.halfWidth) ? cell.halfWidth : null,
    );
    add(heading, means);
    if (cells.some(isEstimate)) add(`${heading} ci95`, halfWidths);
  });
  return fields;
}

/**
 * A report's tables as one rectangle under one header, since CSV readers agree on nothing else: provenance
 * is in the last columns of every row, and several tables are told apart by a first column.
 */
export function renderCsv({ provenance, sections }: Report): string {
  const origin = {
    'swapmeet.formatVersion': outputFormatVersion,
    'swapmeet.version': provenance.version,
    'swapmeet.seed': provenance.seed,
    'swapmeet.parameters': JSON.stringify(provenance.parameters),
  };
  const named = sections.flatMap(({ title, tables = [] }) =>
    tables.map((table) => ({ name: [title, table.title].filter(Boolean).join(': '), table })),
  );
  const leading = named.length > 1 ? ['table'] : [];
  const reserved = [...leading, ...Object.keys(origin)];
  const parts = named.map((part) => ({ ...part, fields: fieldsOf(part.table, reserved) }));
  const headings = [...new Set(parts.flatMap(({ fields }) => [...fields.keys()]))];
  const rows = parts.flatMap(({ name, table, fields }, index) =>
    table.rows.map((_, row) => [
      ...leading.map(() => name || `Table ${index + 1}`),
      ...headings.map((heading) => fields.get(heading)?.[row]),
      ...Object.values(origin),
    ]),
  );
  return [[...leading, ...headings, ...Object.keys(origin)], ...rows]
    .map((row) => `${row.map(encode).join(',')}\n`)
    .join('');
}
