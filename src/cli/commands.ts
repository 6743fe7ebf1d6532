// Every command's arguments and help. What a command does is loaded only when it runs.
import type { Command } from 'commander';
import {
  commaList,
  executorOption,
  jsonOption,
  once,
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
const FOLLOW = "if your protocol has changed, make the saved run's moves as far as they apply";
const TRACE_FLAGS = `  --trace <file>       a page trace; - reads standard input
  --format <name>      its format, where the content leaves doubt
  --page-size <bytes>  bytes in a page (default: 4096)`;
const GMS_FLAGS = `
The main parameters of gms:
${TRACE_FLAGS}
  --frames <n>         frames on the active node, or bytes such as 4GiB
  --idle <nodes>       idle nodes: 4x200 is four of 200 frames, 8x16GiB eight of 16 GiB
  --per-client         a node for each host in the trace
  --deal <n>           the trace's records, dealt in turn among n nodes
  --policy <name>      none, global-lru, gms, n-chance, hints or balanced`;

const CURVE_FLAGS = `
Inputs:
${TRACE_FLAGS}
  --frames <a,b,c>     memory sizes, in frames or as 4GiB (default: doubling until every page fits)
  --columns, --radix, --sector-size, --time-unit, --write-ops, --read-ops, --skip-ops:
    as "swapmeet list gms" describes`;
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

function takesRun(command: Command): Command {
  return takesScenario(command, 'a scenario, spec, tour, file or saved run (default: gms)')
    .option('--spec', 'where a name is both a scenario and a spec, open the spec')
    .option('--logical', 'run without time or hardware, as an exhaustive check does')
    .option('--follow', FOLLOW);
}

export function declareCommands(program: Command, lazily: Lazily): void {
  takesScenario(program.command('run'), SCENARIO)
    .description('time a scenario')
    .option(
      '--compare <key=a,b,c>',
      'run once for each value, and print one table',
      once('Give it once; "swapmeet sweep" varies several parameters.'),
    )
    .addOption(executorOption())
    .addOption(reportOption())
    .addOption(jsonOption())
    .addHelpText('after', GMS_FLAGS)
    .action(lazily(async () => (await import('./run.ts')).run));

  takesScenario(program.command('check'), 'a shipped spec, or a YAML, JSON, .ts or .js file (default: gms)')
    .description("check a spec's properties, by generated runs or in every state")
    .option(
      '--runs <n>',
      "how many runs to generate (default: the spec's own number, or 1000); with --exhaustive, how many small settings to search",
      wholeNumber(1),
    )
    .option('--max-steps <n>', 'steps of a run in which to interfere (default: 1000)', wholeNumber(1))
    .option('--settle-steps <n>', 'steps that a run may then take to settle (default: 10000)', wholeNumber(1))
    .addOption(workersOption().conflicts('redis'))
    .option('--redis <url>', 'hand the runs to "swapmeet worker" processes')
    .option('--exhaustive', 'search every state, breadth first')
    .option('--symmetry', 'merge states that differ by a swap of interchangeable actors')
    .option(
      '--max-states <n>',
      'give up a search after this many states (with --runs, 100000 for each by default)',
      wholeNumber(1),
    )
    .option('--max-memory <MB>', 'give up a search at this much memory (default: 2048)', wholeNumber(1))
    .option(
      '--max-time <duration>',
      'generate runs for this long, as in 30s; with --runs or --exhaustive, give up then',
    )
    .option('--out <file>', 'save a counterexample')
    .addOption(jsonOption())
    .action(lazily(async () => (await import('./check.ts')).check));

  program
    .command('replay')
    .description('repeat a saved run exactly')
    .argument('<file>', 'what "check --out" or the stepper saved')
    .option('--scenario <name>', 'its spec or file, if the run does not say where that is now')
    .option('--follow', FOLLOW)
    .addOption(jsonOption())
    .action(lazily(async () => (await import('./replay.ts')).replay));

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
    .description('run the jobs of "sweep --redis" and "check --redis" until stopped')
    .argument('[files...]', '.ts or .js scenarios that jobs may run, besides those shipped')
    .requiredOption('--redis <url>', 'the server, as redis://HOST:PORT')
    .option('--traces <folder>', 'also look for traces here (repeatable)', repeated)
    .addOption(workersOption())
    .action(lazily(async () => (await import('./worker.ts')).worker));

  takesRun(program.command('step'))
    .description('step through a run in the terminal; "help" lists the commands, which may be piped in')
    .action(lazily(async () => (await import('./step.ts')).step));

  takesRun(program.command('view'))
    .description('step through a run in a browser')
    .option('--port <n>', 'on 127.0.0.1; 0 takes any that is free', wholeNumber(0, 65_535), 0)
    .action(lazily(async () => (await import('./view.ts')).view));

  takesRun(program.command('export'))
    .description('write a Mermaid sequence diagram or statechart, or a Chrome trace for Perfetto')
    .option('--as <kind>', 'sequence, statechart or trace', 'sequence')
    .option(
      '--actor <address>',
      "whose statechart: an actor, a child or a machine's id (default: the first actor)",
    )
    .option('--from <step>', 'the first step of a sequence diagram (default: 0)', wholeNumber(0))
    .option(
      '--to <step>',
      'the last step (default: the end of a tour or saved run, or else a limit)',
      wholeNumber(0),
    )
    .option('--show-hardware', 'draw CPUs, links and disk timers too')
    .option('--by-actor', 'a lane for each actor, not each host')
    .option('--out <file>', 'write here, not to standard output')
    .action(lazily(async () => (await import('./export.ts')).exportRun));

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
    .argument('[papers...]', 'as "swapmeet list" names them (default: every paper, and no study)')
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
