import { eastAsianWidth } from 'get-east-asian-width';
import { type Axis, type Cell, isEstimate, type Provenance, type Series } from './report.ts';

const SIGNIFICANT_DIGITS = 4;

/** Controls, line separators, and the marks that reorder text or that XML forbids. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufffe\uffff]/gu;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Spells out the characters that a terminal would obey rather than show. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** In terminal cells: an accent takes none, and an ideograph two. */
export function widthOf(text: string): number {
  const spacing = [...text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, '')];
  return spacing.reduce((width, character) => width + eastAsianWidth(character.codePointAt(0) ?? 0), 0);
}

/** Breaks at spaces only, so that a path or a digest can still be copied whole. */
export function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last === undefined || widthOf(`${last} ${word}`) > width) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}

function withDecimals(value: number, decimals: number): string {
  return value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

const isExtreme = (value: number): boolean => Math.abs(value) < 1e-6 || Math.abs(value) >= 1e16;

/** Every digit before the point, and otherwise four significant ones: `12,544`, `0.506`, `7e-8`. */
export function formatNumber(value: number): string {
  if (value === 0) return '0';
  if (!Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(SIGNIFICANT_DIGITS));
  if (isExtreme(value)) return rounded.toExponential();
  return Math.abs(value) >= 1000 ? withDecimals(value, 0) : String(rounded);
}

/** The half-width keeps two digits, and the mean no decimals beyond those. */
function formatInterval(mean: number, halfWidth: number): string {
  if (!Number.isFinite(halfWidth)) return formatNumber(mean);
  if (isExtreme(halfWidth))
    return `${formatNumber(mean)} ± ${formatNumber(Number(halfWidth.toPrecision(2)))}`;
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(halfWidth)));
  return `${withDecimals(mean, decimals)} ± ${withDecimals(halfWidth, decimals)}`;
}

/** A cell as people read it. JSON and CSV keep every digit instead. */
export function formatCell(cell: Cell): string {
  if (cell === null) return '–';
  if (isEstimate(cell)) return formatInterval(cell.mean, cell.halfWidth);
  return typeof cell === 'number' ? formatNumber(cell) : printable(String(cell));
}

/** Columns of numbers are set flush right, even with a word such as "unstable" among them. */
export function isNumericColumn(rows: readonly (readonly Cell[])[], column: number): boolean {
  const cells = rows.map((row) => row[column] ?? null);
  const numbers = cells.filter((cell) => typeof cell === 'number' || isEstimate(cell));
  return numbers.length > 0 && cells.every((cell) => typeof cell !== 'string' || cell.length <= 20);
}

export function paragraphsOf(text = ''): string[] {
  return text
    .split(/\n\s*\n/)
    .map((paragraph) => paragraph.trim().replace(/\s*\n\s*/g, ' '))
    .filter((paragraph) => paragraph !== '');
}

export function axisTitle({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

export function seriesTitle({ name, source = 'measured' }: Series): string {
  return source === 'measured' ? name : `${name} (${source})`;
}

export function describeProvenance({ version, seed, parameters }: Provenance): string {
  const settings = Object.entries(parameters)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`);
  return [`swapmeet ${version}`, ...(seed === null ? [] : [`seed ${seed}`]), ...settings].join(', ');
}
