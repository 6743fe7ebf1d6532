import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { ReadStream } from 'node:tty';
import type { Command } from 'commander';
import type { SavedRun } from '../check/saved-run.ts';
import { InputError, messageOf } from '../errors.ts';
import { printable } from '../reports/format.ts';
import { Terminal } from '../stepper/terminal.ts';
import { openWalk } from './open-walk.ts';
import { print, tell, warnerFor } from './output.ts';
import { saveRun } from './saved-run.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

async function saveNew(path: string, run: SavedRun): Promise<void> {
  if (existsSync(path)) throw new InputError(`${path} exists; choose another name`);
  saveRun(path, run);
}

/** In raw mode Ctrl-C is only a key, which nobody reads while a long command runs. */
async function interruptibly<T>(input: object, work: () => Promise<T>): Promise<T> {
  const keyboard = input as Partial<ReadStream>;
  if (!keyboard.isRaw) return work();
  keyboard.setRawMode?.(false);
  try {
    return await work();
  } finally {
    keyboard.setRawMode?.(true);
  }
}

/** A script goes on after a line that is refused, and then ends with the status for bad input. */
export async function step(session: Session, command: Command): Promise<ExitStatus> {
  if (command.args.some((word) => /(^|=)(-|\/dev\/stdin)$/.test(word)))
    throw new InputError('"step" reads its commands from standard input, so give the trace as a file.');
  const walk = await openWalk(session, command);
  const terminal = new Terminal(walk, saveNew);
  const show = (lines: readonly string[]): void => print(session, lines.map(printable).join('\n'));
  const input = session.stdin ?? process.stdin;
  const interactive = 'isTTY' in input && input.isTTY === true;
  if (interactive) show([`${walk.title}: Enter takes a step, "help" lists the commands, "quit" leaves.`]);
  show(await terminal.execute('where'));
  const warnOnce = warnerFor(session);
  warnOnce(walk.stepper.simulation.warnings);

  const lines = createInterface({ input, prompt: '> ', ...(interactive && { output: process.stdout }) });
  // Left alone, Ctrl-Z would stop only this process, and the shell would wait for its supervisor.
  lines.on('SIGTSTP', () => {
    void interruptibly(input, async () => process.kill(0, 'SIGTSTP')).then(() => lines.prompt(true));
  });
  let status: ExitStatus = Exit.success;
  let number = 0;
  if (interactive) lines.prompt();
  for await (const raw of lines) {
    const line = raw.trim();
    number++;
    if (['quit', 'q', 'exit'].includes(line)) break;
    if (!interactive && (line === '' || line.startsWith('#'))) continue;
    if (!interactive) show([`> ${line}`]);
    try {
      show(await interruptibly(input, () => terminal.execute(line)));
    } catch (error) {
      if (!interactive && !(error instanceof InputError)) throw error;
      tell(session, interactive ? messageOf(error) : `line ${number}: ${messageOf(error)}`);
      if (!interactive) status = Exit.badInput;
    }
    warnOnce(walk.stepper.simulation.warnings);
    if (interactive) lines.prompt();
  }
  lines.close();
  return status;
}
