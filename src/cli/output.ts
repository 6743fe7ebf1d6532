import { printable } from '../reports/format.ts';
import { outputFormatVersion } from '../version.ts';
import type { Session } from './session.ts';

const lines = (text: string): string => `${text.trimEnd().split('\n').map(printable).join('\n')}\n`;

/** Writes lines to standard output. Control characters in them are spelled out. */
export function print(session: Session, text: string): void {
  session.stdout.write(lines(text));
}

/** What `--json` prints. */
export function printJson(session: Session, value: object): void {
  session.stdout.write(`${JSON.stringify({ formatVersion: outputFormatVersion, ...value }, null, 2)}\n`);
}

export function warn(session: Session, warnings: Iterable<string> = []): void {
  for (const warning of warnings) tell(session, `Warning: ${warning}`);
}

/** For warnings that gather as a command goes on. Gives each of them once. */
export function warnerFor(session: Session): (warnings: readonly string[]) => void {
  const warned = new Set<string>();
  return (warnings) => {
    warn(
      session,
      warnings.filter((warning) => !warned.has(warning)),
    );
    for (const warning of warnings) warned.add(warning);
  };
}

/** Writes lines to standard error. */
export function tell(session: Session, text: string): void {
  session.stderr.write(lines(text));
}
