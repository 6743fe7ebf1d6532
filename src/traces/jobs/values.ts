// The cells of a job log that is read by its names. Each gives −1 for unknown, and NaN for what it cannot read.
import { decimalOf } from '../fields.ts';
import { limits } from '../limits.ts';

const unknownPattern = /^(|-|-1(\.0+)?|unknown|none|invalid|n\/?a|nan|nat|null)$/i;
const datePattern =
  /^(\d{4})[-/](\d\d)[-/](\d\d)[t ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:z|utc|([+-]\d\d)(?::?(\d\d))?)?$/i;
const clockPattern = /^(?:(\d+)(?:-| days?,? ))?(?:(\d+):)?(\d+):([0-5]\d(?:\.\d+)?)$/;

/** As seconds, 1e11 is three thousand years. Such a number is in some other unit. */
const mostSeconds = 1e11;

/** Slurm writes whole seconds, so a fraction there is a spreadsheet's count of days. */
function plainSeconds(text: string, unit: number | undefined, isSlurm: boolean): number {
  const seconds = decimalOf(text) * (unit ?? 1);
  return seconds < mostSeconds && (!isSlurm || Number.isInteger(seconds)) ? seconds : NaN;
}

export function momentOf(text: string, unit: number | undefined, isSlurm: boolean): number {
  if (unknownPattern.test(text)) return -1;
  const [, year, month, day, time, hours = '+00', minutes = '00'] = datePattern.exec(text) ?? [];
  if (year === undefined) return plainSeconds(text, unit, isSlurm);
  return Date.parse(`${year}-${month}-${day}T${time}${hours}:${minutes}`) / 1000;
}

export function durationOf(text: string, unit: number | undefined, isSlurm: boolean): number {
  if (unknownPattern.test(text)) return -1;
  const [, days, hours, minutes, seconds] = clockPattern.exec(text) ?? [];
  if (minutes === undefined) return plainSeconds(text, unit, isSlurm);
  // Two parts are minutes and seconds to Slurm, and hours and minutes to LSF.
  if (hours === undefined && (!isSlurm || days !== undefined)) return NaN;
  return ((Number(days ?? 0) * 24 + Number(hours ?? 0)) * 60 + Number(minutes)) * 60 + Number(seconds);
}

/** A count such as 4 or 1.50K, or a list of resources such as `billing=8,cpu=4,mem=2G`. */
export function processorsOf(text: string): number {
  if (unknownPattern.test(text)) return -1;
  const count = text.includes('=') ? (/(?:^|,)cpu=([^,]*)/.exec(text)?.[1] ?? '') : text;
  const scale = { K: 2 ** 10, M: 2 ** 20 }[count.slice(-1)];
  // 1.000 may be a thousand.
  if (/[.,]\d{3}$/.test(count)) return NaN;
  const value = scale === undefined ? decimalOf(count) : decimalOf(count.slice(0, -1)) * scale;
  return Number.isInteger(value) && value <= limits.processorsPerJob ? value : NaN;
}
