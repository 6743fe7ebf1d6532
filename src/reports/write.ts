import { access, constants, mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { InputError, messageOf } from '../errors.ts';
import { renderCsv } from './csv.ts';
import { printable } from './format.ts';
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

function refusal(path: string, cause: string): InputError {
  return new InputError(printable(`Cannot write a report to "${path}": ${cause}.`));
}

function rendererFor(path: string): Renderer {
  const renderer = RENDERERS.get(extname(path).toLowerCase());
  if (!renderer) throw refusal(path, `its name must end in one of ${[...RENDERERS.keys()].join(', ')}`);
  return renderer;
}

/** Refuses a path that `writeReport` would refuse, and makes its folder. Call it before a long run. */
export async function prepareReportPath(path: string): Promise<void> {
  rendererFor(path);
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw refusal(path, 'it is a folder');
  try {
    await mkdir(dirname(path), { recursive: true });
    await access(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw refusal(path, messageOf(error));
  }
}

/** Writes HTML, CSV, JSON or plain text, as the path's extension says. */
export async function writeReport(report: Report, path: string): Promise<void> {
  await prepareReportPath(path);
  const content = await rendererFor(path)(report);
  await writeFile(path, content).catch((error: unknown) => {
    throw refusal(path, messageOf(error));
  });
}
