import { describePoint } from './grid.ts';
import type { Row, SweepResult } from './rows.ts';

/** Notes that differ only in their numbers mostly repeat the grid, which may be large. */
const MOST_ALIKE = 12;
const MOST_CELLS_NAMED = 3;

/** The cells as briefly as it goes: by the values that they alone share, or else one by one. */
function describeCells(cells: readonly Row[], rows: readonly Row[]): string {
  const has = ({ parameters }: Row, [key, value]: [string, unknown]): boolean =>
    JSON.stringify(parameters[key]) === JSON.stringify(value);
  const common = Object.entries(cells[0]?.parameters ?? {}).filter((entry) =>
    cells.every((row) => has(row, entry)),
  );
  const matching = rows.filter((row) => common.every((entry) => has(row, entry)));
  if (matching.length === cells.length) return describePoint(Object.fromEntries(common));
  const named = cells.slice(0, MOST_CELLS_NAMED).map(({ parameters }) => describePoint(parameters));
  const more = cells.length - named.length;
  return named.join('; ') + (more > 0 ? `; and ${more} more` : '');
}

/** What runs of the cells would print above their table, each once. One that not all share says whose it is. */
export function notesFor({ notes, cellNotes, rows }: SweepResult): string[] {
  const counts = new Map<string, number>();
  const shown = cellNotes.filter((note) => {
    const form = note.replace(/\d[\d,.]*/g, '0');
    const count = (counts.get(form) ?? 0) + 1;
    counts.set(form, count);
    return count <= MOST_ALIKE;
  });
  const placed = shown.map((note) => {
    const cells = rows.filter((row) => row.notes?.includes(note));
    return cells.length > 0 ? `At ${describeCells(cells, rows)}: ${note}` : note;
  });
  const left = cellNotes.length - shown.length;
  const more =
    left > 0 ? [`The JSON output has ${left} more notes, which differ from these only in numbers.`] : [];
  return [...notes, ...placed, ...more];
}
