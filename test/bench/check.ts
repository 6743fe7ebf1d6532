import { pathToFileURL } from 'node:url';
import { gmsSpec } from '../../specs/gms/spec.ts';
import { queueing } from '../../specs/queueing/scenario.ts';
import { twoPhaseCommit } from '../../specs/two-phase-commit/spec.ts';
import { check, runScenario } from '../../src/index.ts';

function perCpuSecond(work: () => number) {
  const start = process.cpuUsage();
  const count = work();
  const { user, system } = process.cpuUsage(start);
  return { count, rate: Math.round(count / ((user + system) / 1e6)) };
}

/** The memory is the growth of the process's peak, so give this a process of its own. */
export function measureSearch(managers = 8) {
  const before = process.memoryUsage.rss();
  const { count, rate } = perCpuSecond(
    () => check(twoPhaseCommit, { exhaustive: true, settings: { managers } }).states!,
  );
  const bytesPerState = Math.round((process.resourceUsage().maxRSS * 1024 - before) / count);
  return { states: count, statesPerSecond: rate, bytesPerState };
}

export function measureCampaign(runs = 3000) {
  return {
    stepsPerSecond: perCpuSecond(() => check(gmsSpec(), { runs }).steps).rate,
    queueingEventsPerSecond: perCpuSecond(() => runScenario(queueing, { requests: 2e6 }).events).rate,
  };
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? '').href)
  console.log(measureSearch(), measureCampaign());
