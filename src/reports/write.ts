import { writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { cannotWrite, prepareToWrite, writing } from '../files.ts';
import { renderCsv } from './csv.ts';
import { renderJson } from './json.ts';
import type { Report } from './report.ts';
import { renderText } from './terminal.ts';

type Renderer = (report: Report) => string | Promise<string>;

const RENDERERS = new Map<string, Renderer>([
  // The plotting library and its DOM are slow to load, and no other format needs them.
  ['.html', async (report) => (await import('./html/page.ts')).renderHtml(report)],
  ['.csv', renderCsv],
  ['.json', renderJson],
  ['.txt', renderText],
]);

function rendererFor(path: string): Renderer {
  const renderer = RENDERERS.get(extname(path).toLowerCase());
  if (!renderer)
    throw cannotWrite(path, `for a report, its name must end in one of ${[...RENDERERS.keys()].join(', ')}`);
  return renderer;
}

/** Refuses a path that `writeReport` would refuse, and makes its folder. Call it before a long run. */
export function prepareReportPath(path: string): void {
  rendererFor(path);
  prepareToWrite(path);
}

/** Writes HTML, CSV, JSON or plain text, as the path's extension says. */
export async function writeReport(report: Report, path: string): Promise<void> {
  prepareReportPath(path);
  const content = await rendererFor(path)(report);
  writing(path, () => writeFileSync(path, content));
}
