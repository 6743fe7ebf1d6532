import { Command, CommanderError } from 'commander';
import { version } from '../version.ts';
import { declareCommands } from './commands.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

/** Runs one command line, given without the program's name, and gives its exit status. */
export async function runCommandLine(words: readonly string[], session: Session): Promise<ExitStatus> {
  let status: ExitStatus = Exit.success;
  const program = new Command('swapmeet')
    .description('Simulate, check and step through distributed protocols written as XState machines.')
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => session.stdout.write(text),
      writeErr: (text) => session.stderr.write(text),
    })
    .addHelpText(
      'after',
      '\nExit status: 0 success, 1 a property or claim failed, 2 bad input, 3 a check is incomplete.',
    );
  declareCommands(
    program,
    (load) =>
      async function () {
        status = await (await load())(session, this);
      },
  );
  try {
    await program.parseAsync(words, { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.success : Exit.badInput;
    return (await import('./failure.ts')).reportFailure(session, error, words);
  }
}
