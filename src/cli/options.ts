// Options that commands share. This loads with `--help`, so it imports only commander.
import { type Command, InvalidArgumentError, Option } from 'commander';

export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d[\d_]*(e\d+)?$/.test(text) ? Number(text.replaceAll('_', '')) : NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** For an option whose second use would silently undo the first. */
export function once(advice: string): (value: string, earlier?: string) => string {
  return (value, earlier) => {
    if (earlier === undefined) return value;
    throw new InvalidArgumentError(advice);
  };
}

export function commaList(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(',').map((item) => item.trim())];
}

export function shard(text: string): { index: number; count: number } {
  const [index = 0, count = 0] = /^\d{1,9}\/\d{1,9}$/.test(text) ? text.split('/').map(Number) : [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give i/n, where i goes from 1 to n.');
}

export const jsonOption = (): Option => new Option('--json', 'print one JSON value');

export const seedOption = (): Option =>
  new Option('--seed <n>', 'seed of all random choices (default: 1)').argParser(wholeNumber(0, 2 ** 32 - 1));

export const executorOption = (): Option =>
  new Option('--executor <name>', 'how machines are run (default: fast)').choices(['fast', 'reference']);

export const workersOption = (): Option =>
  new Option('--workers <n>', 'worker threads (default: one for each core)').argParser(wholeNumber(1, 1024));

export const reportOption = (): Option =>
  new Option('--out <file>', 'write a report: .html, .csv, .json or .txt (repeatable)').argParser(repeated);

/** Lets a command take `--set`, and any parameter as a flag. `readParameters` reads them. */
export function takesParameters(command: Command): Command {
  return command
    .option('--set <key=value>', 'set a parameter; dots reach nested ones (repeatable)', repeated)
    .allowUnknownOption()
    .allowExcessArguments();
}

/** Lets a command take a scenario and its parameters, which `selectScenario` reads. */
export function takesScenario(command: Command, description: string): Command {
  return takesParameters(command)
    .argument('[name]', description)
    .addOption(seedOption())
    .addHelpText(
      'after',
      '\nAny parameter is also a flag: --page-size 8192. "swapmeet list NAME" shows them all.',
    );
}
