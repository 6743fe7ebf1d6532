import type { Report } from '../reports/report.ts';
import { renderText } from '../reports/terminal.ts';
import { prepareReportPath, writeReport } from '../reports/write.ts';
import { print, printJson, tell } from './output.ts';
import type { Session } from './session.ts';

/** What `jsonOption` and `reportOption` give. */
export interface OutputOptions {
  readonly json?: boolean;
  readonly out?: readonly string[];
}

/** Refuses a report that could not be written, before the work and not after it. */
export function prepareOutput({ out = [] }: OutputOptions): void {
  for (const path of out) prepareReportPath(path);
}

/** Prints a command's result, as JSON or for people, and writes its report where `--out` asks. */
export async function deliver(
  session: Session,
  { json, out = [] }: OutputOptions,
  data: object,
  report: Report,
): Promise<void> {
  if (json) printJson(session, data);
  else print(session, renderText(report));
  for (const path of out) {
    await writeReport(report, path);
    tell(session, `Wrote ${path}`);
  }
}
