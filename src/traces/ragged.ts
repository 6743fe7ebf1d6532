// Rows with more or fewer fields than usual. The others may be unused, or a stray separator may have moved the used ones.
import { formatNumber } from '../reports/format.ts';
import { columnOf, isNumber, mostly } from './guesses/evidence.ts';
import type { Layout, UsualRow } from './layout.ts';
import { LineReader, type Fields } from './lines.ts';
import { quote } from './quote.ts';

export function numericColumns(rows: string[][], width: number): UsualRow['numeric'] {
  const regular = rows.filter((row) => row.length === width);
  return Array.from({ length: width }, (_, column) => {
    const values = columnOf(regular.length > 0 ? regular : rows, column).filter(Boolean);
    if (values.length > 0 && values.every(isNumber)) return true;
    return mostly(values, (value) => !isNumber(value)) ? false : undefined;
  });
}

export class RaggedRows {
  private count = 0;
  private firstLine = 0;
  private readonly layout: Layout;
  private readonly used: number[];
  private readonly needed: number;

  constructor(layout: Layout) {
    this.layout = layout;
    this.used = [...Object.values(layout.columns), ...(layout.counters ?? [])];
    this.needed = Math.max(...this.used) + 1;
  }

  /** Takes the current line, or says why not. */
  admit(line: Fields): string | undefined {
    const { minFields, maxFields, usualRow } = this.layout;
    const { fieldCount } = line;
    const isLong = fieldCount > maxFields;
    if (!(line instanceof LineReader) || (isLong && line.filledCount() <= maxFields)) return undefined;
    const wanted = isLong ? maxFields : fieldCount < this.needed && usualRow ? this.needed : minFields;
    const fault = (): string =>
      `${quote(line.line())} has ${fieldCount} field${fieldCount === 1 ? '' : 's'}, not ${wanted}`;
    if (!usualRow || fieldCount < this.needed) return fault();
    const isShortest = fieldCount < usualRow.fewest;
    if (isShortest && line.isUnterminated()) return fault();
    const fields = line.fields();
    if (!(isLong && this.rejoin(line, fields))) {
      if (!this.fits(fields, this.needed)) return fault();
      const { advice } = usualRow;
      if (
        advice !== undefined &&
        (isShortest || !this.fits(fields, this.needed + 1) || this.mayHaveMoved(fields))
      )
        return `${fault()}; mend it or quote any separator in a field, or give ${advice} if the first fields are in their places`;
    }
    if (this.count++ === 0) this.firstLine = line.lineNumber;
    return undefined;
  }

  notes(): string[] {
    if (this.count === 0) return [];
    return [
      `rows with more or fewer unused fields than the others: ${formatNumber(this.count)}, from line ${this.firstLine}`,
    ];
  }

  /** Whether so many of the first fields have numbers where the usual row has. */
  private fits(fields: string[], count: number): boolean {
    const numeric = this.layout.usualRow?.numeric ?? [];
    return fields
      .slice(0, count)
      .every((field, column) => field === '' || !numeric[column] || isNumber(field));
  }

  /** Where one unused text holds the separators, as a program's name may hold spaces, puts the other fields back. */
  private rejoin(line: Fields, fields: string[]): boolean {
    const { maxFields, usualRow } = this.layout;
    const extra = fields.length - maxFields;
    const [text, other] = fields
      .slice(0, this.needed)
      .map((_, column) => column)
      .filter((column) => usualRow?.numeric[column] === false && !this.used.includes(column))
      .filter((column) => this.fits(fields.toSpliced(column + 1, extra), maxFields));
    if (this.fits(fields, maxFields) || text === undefined || other !== undefined) return false;
    for (const bounds of [line.starts, line.ends])
      bounds.copyWithin(text + 1, text + 1 + extra, fields.length);
    return true;
  }

  private mayHaveMoved(fields: string[]): boolean {
    const { columns, maxFields, dialect, usualRow } = this.layout;
    const { key, file, host, disk, time, op = -1 } = columns;
    // An operation is checked by its name, so what stands before it is in its place.
    const isChecked = (column: number): boolean => column <= op;
    if (fields.length < maxFields) return !dialect.delimited && op < 0;
    const endsInText = (column: number): boolean => !usualRow?.numeric.slice(column + 1).includes(true);
    if (
      [key, file, host, disk].some(
        (column) =>
          column !== undefined && !isChecked(column) && endsInText(column) && !usualRow?.numeric[column],
      )
    )
      return true;
    if (!dialect.splitsAtCommas || !isNumber(fields[maxFields] ?? '')) return false;
    return fields.slice(0, this.needed).some((field, column) => {
      const next = fields[column + 1] ?? '';
      const mayBeGrouped = /^[1-9]\d{0,2}$/.test(field) && /^\d{3}$/.test(next);
      const mayHaveDecimals = column === time && /^\d+$/.test(field) && /^\d+$/.test(next);
      return !isChecked(column) && (mayBeGrouped || mayHaveDecimals);
    });
  }
}
