// Every command's arguments and help. What a command does is loaded only when it runs.
import type { Command } from 'commander';
import {
  commaList,
  executorOption,
  jsonOption,
  repeated,
  reportOption,
  seedOption,
  shard,
  takesParameters,
  takesScenario,
  wholeNumber,
  workersOption,
} from './options.ts';
import type { ExitStatus, Session } from './session.ts';

type Handler = (session: Session, command: Command) => Promise<ExitStatus>;
type Lazily = (load: () => Promise<Handler>) => (this: Command) => Promise<void>;

const SCENARIO = 'a shipped scenario, or a YAML, JSON, .ts or .js file (default: gms)';
const TRACE_FLAGS = `  --trace <file>       a page trace; - reads standard input
  --format <name>      its format, where the content leaves doubt
  --page-size <bytes>  bytes in a page (default: 4096)`;
const GMS_FLAGS = `
The main parameters of gms:
${TRACE_FLAGS}
  --frames <n>         frames on the active node
  --idle <nodes>       idle nodes: 4x200 is four of 200 frames
  --per-client         a node for each host in the trace
  --policy <name>      none, global-lru, gms, n-chance, hints or balanced`;

const CURVE_FLAGS = `
Inputs:
${TRACE_FLAGS}
  --frames <a,b,c>     memory sizes (default: doubling until every page fits)
  --columns, --radix, --sector-size, --time-unit, --write-ops: as "swapmeet list gms" describes`;
const MODEL_FLAGS = `
Inputs:
  --clients <n>          nodes that fault to global memory
  --routing <a,b,c>      each server's share of the requests (default: 1)
  --think <duration>     from an answer to the next getpage (default: 5ms)
  --service <duration>   to serve a request; or a list, with one for each server (default: 194us)
  --put-ratio <f>        putpages for each getpage (default: 1)
  --exact                exact mean value analysis, in place of Schweitzer's approximation`;

function showsRows(command: Command): Command {
  return command
    .option('--metrics <a,b,c>', 'the results to tabulate and plot, or "all"', commaList)
    .option('--along <key>', 'the varied parameter on the x axis')
    .addOption(reportOption())
    .addOption(jsonOption());
}

export function declareCommands(program: Command, lazily: Lazily): void {
  takesScenario(program.command('run'), SCENARIO)
    .description('time a scenario')
    .option('--compare <key=a,b,c>', 'run once for each value, and print one table')
    .addOption(executorOption())
    .addOption(reportOption())
    .addOption(jsonOption())
    .addHelpText('after', GMS_FLAGS)
    .action(lazily(async () => (await import('./run.ts')).run));

  const sweep = takesScenario(program.command('sweep'), SCENARIO)
    .description('run a grid of parameters, with confidence intervals')
    .option('--vary <key=a,b,c>', 'a parameter and its values (repeatable)', repeated)
    .option(
      '--replications <n>',
      'runs of each cell, with seeds counting up from --seed',
      wholeNumber(1, 100_000),
      1,
    )
    .addOption(executorOption())
    .addOption(workersOption().conflicts('redis'))
    .option('--redis <url>', 'hand the runs to "swapmeet worker" processes')
    .option('--shard <i/n>', 'run only the i-th of n parts, for "swapmeet merge"', shard)
    .option('--save <file>', 'keep finished runs in this file, and resume from it')
    .option('--fresh', 'discard saved runs');
  showsRows(sweep)
    .addHelpText('after', GMS_FLAGS)
    .action(lazily(async () => (await import('./sweep.ts')).sweep));

  showsRows(program.command('merge'))
    .description("join a sweep's shards, or report again on a saved sweep")
    .argument('<files...>', 'what "sweep --shard" or "sweep --save" saved')
    .action(lazily(async () => (await import('./sweep.ts')).merge));

  program
    .command('worker')
    .description('run the jobs of "sweep --redis" until stopped')
    .argument('[files...]', '.ts or .js scenarios that jobs may run, besides those shipped')
    .requiredOption('--redis <url>', 'the server, as redis://HOST:PORT')
    .option('--traces <folder>', 'also look for traces here (repeatable)', repeated)
    .addOption(workersOption())
    .action(lazily(async () => (await import('./worker.ts')).worker));

  takesParameters(program.command('curve'))
    .description("count a trace's exact misses at each memory size, under LRU and the optimum")
    .addOption(reportOption())
    .addOption(jsonOption())
    .addHelpText('after', CURVE_FLAGS)
    .action(lazily(async () => (await import('./curve.ts')).curve));

  takesParameters(program.command('model'))
    .description('solve the queueing model of memory servers')
    .addOption(reportOption())
    .addOption(jsonOption())
    .addHelpText('after', MODEL_FLAGS)
    .action(lazily(async () => (await import('./model.ts')).model));

  program
    .command('reproduce')
    .description("rerun papers' experiments, and judge their claims")
    .argument('[papers...]', 'as "swapmeet list" names them (default: all)')
    .option('--only <a,b,c>', 'run only these experiments', commaList)
    .option('--quick', 'much smaller runs, whose verdicts are not enforced')
    .option('--trace <file>', "replay this in place of the experiments' own workloads")
    .addOption(seedOption())
    .addOption(workersOption())
    .addOption(reportOption())
    .addOption(jsonOption())
    .action(lazily(async () => (await import('./reproduce.ts')).reproduce));

  program
    .command('list')
    .description('show what is shipped, or the parameters of one scenario')
    .argument('[name]', 'a scenario, spec, paper or file')
    .addOption(jsonOption())
    .action(lazily(async () => (await import('./list.ts')).list));

  program
    .command('schema')
    .description('print the JSON Schema of scenario files')
    .argument('[name]', 'only for this scenario or file')
    .addOption(jsonOption().hideHelp())
    .action(lazily(async () => (await import('./schema.ts')).schema));
}
