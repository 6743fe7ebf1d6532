// Values from the fields of a line. The usual spelling is read from the bytes; the rest by way of a string.
import { formatNumber } from '../reports/format.ts';
import type { Fields } from './lines.ts';

export type Radix = 10 | 16;

/** A bigint only where a number would not be exact. */
export type Whole = number | bigint;

const digitValues = Uint8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? 255 : value;
});

/** A non-negative integer, or −1. `0x` marks hexadecimal under either radix. */
export function wholeIn(line: Fields, column: number, radix: Radix): Whole {
  const { bytes } = line;
  let at = line.starts[column] as number;
  const end = line.ends[column] as number;
  let base = radix;
  if (bytes[at] === 48 && end - at > 2 && ((bytes[at + 1] as number) | 32) === 120) {
    base = 16;
    at += 2;
  }
  let value = at < end ? 0 : -1;
  for (; at < end; at++) {
    const digit = digitValues[bytes[at] as number] as number;
    if (digit >= base) return unusualWhole(line.field(column), radix);
    value = value * base + digit;
  }
  return value <= Number.MAX_SAFE_INTEGER ? value : unusualWhole(line.field(column), radix);
}

function unusualWhole(field: string, radix: Radix): Whole {
  const text = field.trim();
  const hex = (radix === 16 ? /^(?:0x)?([\da-f]{1,64})$/i : /^0x([\da-f]{1,64})$/i).exec(text)?.[1];
  // Three zeros after the point may be a thousands group.
  const decimal =
    radix === 10 ? (/^\+?(\d{1,80})(\.00?)?$/.exec(text)?.[1] ?? scientificDigits(text)) : undefined;
  const digits = hex === undefined ? decimal : `0x${hex}`;
  return digits === undefined ? -1 : narrow(BigInt(digits));
}

/** NumPy writes whole numbers so, with every digit. With fewer digits, or above 2^53, they may have been rounded. */
function scientificDigits(text: string): string | undefined {
  const [, fraction, exponent] = /^\d\.(\d+)e\+?(\d+)$/i.exec(text) ?? [];
  const value = Number(text);
  const isExact =
    fraction !== undefined && fraction.length >= Number(exponent) && Number.isSafeInteger(value);
  return isExact ? String(value) : undefined;
}

export function narrow(value: bigint): Whole {
  return value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

/** Any finite decimal number, with a point or a comma; otherwise NaN. */
export function decimalOf(text: string): number {
  const value = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i.test(text)
    ? Number(text.replace(',', '.'))
    : NaN;
  return Number.isFinite(value) ? value : NaN;
}

const isoDate =
  /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d(?::\d\d)?)(?:[.,](\d+))? ?(?:z|utc|([+-]\d\d)(?::?(\d\d))?)?)?$/i;

/** Reads times in two parts, so that differences between stamps above 2^53 are exact. */
export class Clock {
  /** From the first time read to the last, in the trace's unit. */
  elapsed = 0;
  private started = false;
  private early = 0;
  private firstBillions = 0;
  private firstRest = 0;

  read(line: Fields, column: number): boolean {
    const { bytes } = line;
    const start = line.starts[column] as number;
    const end = line.ends[column] as number;
    let point = start;
    while (point < end && (digitValues[bytes[point] as number] as number) < 10) point++;
    const hasFraction = point < end && (bytes[point] === 46 || bytes[point] === 44);
    if (point === start || end - start > 40 || (point < end && !hasFraction)) {
      return this.readUnusual(line.field(column).trim());
    }
    let [billions, rest, fraction, scale] = [0, 0, 0, 1];
    let at = start;
    for (; at < point - 9; at++) billions = billions * 10 + ((bytes[at] as number) - 48);
    for (; at < point; at++) rest = rest * 10 + ((bytes[at] as number) - 48);
    for (at++; at < end; at++, scale *= 10) {
      const digit = digitValues[bytes[at] as number] as number;
      if (digit > 9) return this.readUnusual(line.field(column).trim());
      fraction = fraction * 10 + digit;
    }
    return this.set(billions, rest + fraction / scale);
  }

  notes(): string[] {
    if (this.early === 0) return [];
    return [`records older than the first, which are taken to be as old as it: ${formatNumber(this.early)}`];
  }

  private readUnusual(text: string): boolean {
    const [, day, time = '00:00', fraction = '0', hours = '+00', minutes = '00'] = isoDate.exec(text) ?? [];
    if (day === undefined) return this.set(0, decimalOf(text));
    return this.set(0, Date.parse(`${day}T${time}${hours}:${minutes}`) / 1000 + Number(`0.${fraction}`));
  }

  private set(billions: number, rest: number): boolean {
    if (!(Math.abs(rest) < 1e40)) return false;
    if (!this.started) [this.started, this.firstBillions, this.firstRest] = [true, billions, rest];
    const elapsed = (billions - this.firstBillions) * 1e9 + (rest - this.firstRest);
    if (elapsed < 0) this.early++;
    this.elapsed = Math.max(0, elapsed);
    return true;
  }
}

/** Remembers what a column's few values mean, by their bytes. */
export class FieldCache<T> {
  private readonly slots = new Array<{ bytes: Uint8Array; meaning: T } | undefined>(1024).fill(undefined);
  private readonly interpret: (text: string) => T;

  constructor(interpret: (text: string) => T) {
    this.interpret = interpret;
  }

  get(line: Fields, column: number): T {
    const { bytes } = line;
    const start = line.starts[column] as number;
    const length = (line.ends[column] as number) - start;
    let index = 0;
    for (let at = 0; at < length; at++) index = (index * 31 + (bytes[start + at] as number)) & 1023;
    const slot = this.slots[index];
    if (slot !== undefined && slot.bytes.length === length) {
      let at = 0;
      while (at < length && slot.bytes[at] === bytes[start + at]) at++;
      if (at === length) return slot.meaning;
    }
    const meaning = this.interpret(nameIn(line, column));
    this.slots[index] = { bytes: new Uint8Array(bytes.subarray(start, start + length)), meaning };
    return meaning;
  }
}

export const isName = (text: string): boolean => /^[^\0-\b\n-\x1f]+$/.test(text); // eslint-disable-line no-control-regex

/** Text in a legacy code page is read as Latin-1, which keeps different names different. */
export function nameIn(line: Fields, column: number): string {
  const text = line.field(column);
  return (text.includes('\ufffd') ? line.field(column, 'latin1') : text).trim();
}
