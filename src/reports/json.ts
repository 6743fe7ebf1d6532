import type { Report } from './report.ts';

const FORMAT_VERSION = 1;

/** The whole report with every digit, the points of its plots included. */
export function renderJson(report: Report): string {
  return `${JSON.stringify({ format: 'swapmeet-report', formatVersion: FORMAT_VERSION, ...report }, null, 2)}\n`;
}
