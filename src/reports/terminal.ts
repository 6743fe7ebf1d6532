import { describeProvenance, formatCell, isNumericColumn, paragraphsOf, printable, widthOf } from './format.ts';
import type { Report, Section, Table } from './report.ts';

const PROSE_WIDTH = 100;
const CELL_WIDTH = 48;

/** Breaks at spaces only, so that a path or a digest can still be copied whole. */
function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last === undefined || widthOf(`${last} ${word}`) > width) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}

function prose(text: string): string {
  return wrap(printable(text), PROSE_WIDTH).join('\n');
}

/** Aligned columns for a terminal, without a final newline. Long text wraps within its cell. */
export function renderTable({ title, columns, rows, note }: Table): string {
  const [head = [], ...body] = [columns, ...rows].map((row) =>
    columns.map((_, column) => wrap(formatCell(row[column] ?? null), CELL_WIDTH)),
  );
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
        .join('  ')
        .trimEnd(),
    );
  return [
    ...(title ? [prose(title)] : []),
    ...linesOf(head),
    layout.map(({ width }) => '─'.repeat(width)).join('  '),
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
