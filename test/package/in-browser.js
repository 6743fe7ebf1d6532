/** Bundled for a browser. It runs and checks every system through its entry point. */
import { check, runScenario } from 'swapmeet';
import { fileCachingScenario, fileCachingSpec } from 'swapmeet/file-caching';
import { gmsScenario, gmsSpec } from 'swapmeet/gms';
import { hardwareProfiles } from 'swapmeet/hardware';
import { numaScenario, numaSpec } from 'swapmeet/numa';
import { placementScenario, placementSpec } from 'swapmeet/placement';
import { raftScenario, raftSpec } from 'swapmeet/raft';

const systems = {
  gms: [gmsScenario, gmsSpec, { workload: { kind: 'zipf', pages: 20, references: 50 } }],
  placement: [placementScenario, placementSpec, { duration: '20s' }],
  fileCaching: [fileCachingScenario, fileCachingSpec, { duration: '2s' }],
  numa: [numaScenario, numaSpec, { scale: 0.0003 }],
  raft: [raftScenario, raftSpec, { duration: '1s' }],
};

export function outcomes() {
  const entries = Object.entries(systems).map(([name, [scenario, spec, settings]]) => {
    const { steps, failure } = check(spec(), { runs: 1, maxSteps: 20 });
    return { name, result: runScenario(scenario(), settings), steps, failure };
  });
  return JSON.stringify({ entries, hardware: Object.keys(hardwareProfiles) });
}

export const withFiles = [
  () => runScenario(gmsScenario()),
  () => runScenario(numaScenario(), { trace: 'a.csv' }),
  () => runScenario(placementScenario(), { trace: 'a.swf' }),
];
