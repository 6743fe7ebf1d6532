import {
  describeProvenance,
  formatCell,
  isNumericColumn,
  paragraphsOf,
  printable,
  widthOf,
  wrap,
} from './format.ts';
import type { Report, Section, Table } from './report.ts';

const PROSE_WIDTH = 100;
const TABLE_WIDTH = 120;
const GAP = '  ';
/** Wide enough that a number and its interval are not parted. */
const MIN_WRAP_WIDTH = 26;

function prose(text: string): string {
  return wrap(printable(text), PROSE_WIDTH).join('\n');
}

/** The width to wrap cells at: the greatest at which the table fits, if there is one. */
function wrapWidth(cells: readonly (readonly string[])[]): number {
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, widthOf(row[column] ?? '')), 0),
  );
  const total = (limit: number): number =>
    widths.reduce((sum, width) => sum + Math.min(width, limit) + GAP.length, 0);
  let limit = TABLE_WIDTH;
  while (limit > MIN_WRAP_WIDTH && total(limit) > TABLE_WIDTH) limit--;
  return limit;
}

/** Aligned columns for a terminal, without a final newline. Long text wraps within its cell. */
export function renderTable({ title, columns, rows, note }: Table): string {
  const cells = [columns, ...rows].map((row) => columns.map((_, column) => formatCell(row[column] ?? null)));
  const limit = wrapWidth(cells);
  const [head = [], ...body] = cells.map((row) => row.map((cell) => wrap(cell, limit)));
  const layout = columns.map((_, column) => ({
    flushRight: isNumericColumn(rows, column),
    width: [head, ...body]
      .flatMap((row) => row[column] ?? [])
      .reduce((widest, line) => Math.max(widest, widthOf(line)), 0),
  }));
  const linesOf = (row: readonly string[][]): string[] =>
    Array.from({ length: Math.max(...row.map((cell) => cell.length)) }, (_, line) =>
      layout
        .map(({ flushRight, width }, column) => {
          const text = row[column]?.[line] ?? '';
          const padding = ' '.repeat(width - widthOf(text));
          return flushRight ? padding + text : text + padding;
        })
        .join(GAP)
        .trimEnd(),
    );
  return [
    ...(title ? [prose(title)] : []),
    ...linesOf(head),
    layout.map(({ width }) => '─'.repeat(width)).join(GAP),
    ...body.flatMap(linesOf),
    ...(note ? [prose(note)] : []),
  ].join('\n');
}

function heading(title: string, rule: string): string {
  const text = printable(title);
  return `${text}\n${rule.repeat(Math.min(widthOf(text), PROSE_WIDTH))}`;
}

function blocksOf({ title, text, tables = [] }: Section): string[] {
  return [
    ...(title ? [heading(title, '-')] : []),
    ...paragraphsOf(text).map(prose),
    ...tables.map(renderTable),
  ];
}

/** A report's text and tables for a terminal, ending in a newline. Plots need the HTML page. */
export function renderText({ title, provenance, sections }: Report): string {
  const blocks = [heading(title, '='), ...sections.flatMap(blocksOf), prose(describeProvenance(provenance))];
  return `${blocks.join('\n\n')}\n`;
}
