import { pathToFileURL } from 'node:url';
import { strategies } from '../../specs/placement/parameters.ts';
import { placementScenario } from '../../specs/placement/scenario.ts';
import { runScenario } from '../../src/index.ts';
import { publicTrace } from '../support/shared.ts';

const placement = placementScenario();

/** Replays a job log under each strategy. The time includes reading the log and building the cluster. */
export function measureJobLog(trace = publicTrace('swf/LCG.swf.gz'), machines?: number) {
  return strategies.map((strategy) => {
    const [start, cpuStart] = [performance.now(), process.cpuUsage()];
    const { jobs, events, migrations, meanResponseSeconds, stable } = runScenario(placement, {
      trace,
      strategy,
      machines,
    });
    const { user, system } = process.cpuUsage(cpuStart);
    const times = { seconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6 };
    return { strategy, jobs, events, migrations, meanResponseSeconds, stable, ...times };
  });
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? '').href) {
  const [trace, machines] = process.argv.slice(2);
  console.table(measureJobLog(trace, machines === undefined ? undefined : Number(machines)));
}
