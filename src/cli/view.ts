import type { Command } from 'commander';
import { serveViewer } from '../viewer/server.ts';
import { openWalk } from './open-walk.ts';
import { print, tell, warnerFor } from './output.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

/** The server keeps the process alive. It holds nothing to save, so Ctrl-C simply ends it. */
export async function view(session: Session, command: Command): Promise<ExitStatus> {
  const walk = await openWalk(session, command);
  const warnOnce = warnerFor(session);
  const warn = (): void => warnOnce(walk.stepper.simulation.warnings);
  warn();
  const { url } = await serveViewer(walk, command.opts<{ port: number }>().port, undefined, warn);
  print(session, url);
  tell(session, `Open that address to step through ${walk.title}. Ctrl-C stops.`);
  if (command.args.length === 0) tell(session, 'For a guided tour, try "swapmeet view fault-case-3".');
  return Exit.success;
}
