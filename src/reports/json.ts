import { outputFormatVersion } from '../version.ts';
import type { Report } from './report.ts';

/** The whole report with every digit, the points of its plots included. */
export function renderJson(report: Report): string {
  return `${JSON.stringify({ format: 'swapmeet-report', formatVersion: outputFormatVersion, ...report }, null, 2)}\n`;
}
