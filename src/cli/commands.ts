// Every command's arguments and help. What a command does is loaded only when it runs.
import type { Command } from 'commander';
import { executorOption, jsonOption, reportOption, takesScenario } from './options.ts';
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

export function declareCommands(program: Command, lazily: Lazily): void {
  takesScenario(program.command('run'), SCENARIO)
    .description('time a scenario')
    .option('--compare <key=a,b,c>', 'run once for each value, and print one table')
    .addOption(executorOption())
    .addOption(reportOption())
    .addOption(jsonOption())
    .addHelpText('after', GMS_FLAGS)
    .action(lazily(async () => (await import('./run.ts')).run));
}
