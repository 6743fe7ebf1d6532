/** Which b is best? The question that section 6.3 of Voelker et al. leaves to future research. */
import { basename } from 'node:path';
import { jobOf } from '../../../../actors/gms/addresses.ts';
import {
  defineExperiment,
  estimate,
  parseFault,
  present,
  simulate,
  type ActorSpec,
  type Estimate,
  type Experiment,
  type ExperimentOptions,
  type Findings,
  type Metrics,
  type System,
} from '../../../../src/index.ts';
import { nodeName } from '../../system.ts';
import {
  balancedPolicy,
  clusterResult,
  gmsCluster,
  gmsPolicy,
  hintsPolicy,
  nChancePolicy,
  type PlacementPolicy,
} from '../../index.ts';
import { cases, type Case } from './cases.ts';
import { clientFrames, clients, cutProgram, workloadPages, type Program } from './clients.ts';

const rates = [0, 0.25, 0.5, 0.75, 1];
/** The memories are small and the runs last seconds, so the daemons have to be quick too. */
const periodMicros = 50e3;
const fixed = (b: number): string => `b = ${b}`;
const contenders = new Map<string, PlacementPolicy>([
  ['gms', gmsPolicy],
  ['n-chance', nChancePolicy()],
  ['hints', hintsPolicy],
  ...rates.map((b) => [fixed(b), balancedPolicy({ b, periodMicros })] as const),
  ['b tuned', balancedPolicy({ tune: true, periodMicros })],
  ['b = 0.5, piggyback', balancedPolicy({ b: 0.5, ages: 'piggyback', periodMicros })],
]);

interface Run {
  /** The mean over the clients. */
  readonly seconds: number;
  readonly diskFaults: number;
  /** The busiest server's share of all that was served. */
  readonly topShare: number;
  readonly localSlowdown: number | null;
}

function clusterOf(study: Case, program: Program, policy: PlacementPolicy): System {
  const needed = study.clients * (program.footprint - clientFrames);
  const nodes = [...clients(program, study.clients, study.thinkMicros), ...study.servers(needed)];
  const cluster = gmsCluster({
    nodes,
    policy,
    masters: nodes.some(({ offline }) => offline),
    warmupReferences: program.footprint,
    tuning: { quantumMicros: 5000 },
  });
  // The run ends with the clients, since the servers' jobs never do.
  const endless = new Set(nodes.map((_, peer) => jobOf(nodeName(peer))).slice(study.clients));
  const actors = Object.entries(cluster.actors).map(([address, spec]): [string, ActorSpec] => [
    address,
    endless.has(address) ? { ...spec, awaited: false } : spec,
  ]);
  return { ...cluster, actors: Object.fromEntries(actors) };
}

/** Until the first client faults on a reference that counts. */
function loadingMicros(study: Case, program: Program, seed: number): number {
  const until = (metrics: Metrics): boolean => metrics.total('globalHits') + metrics.total('diskFaults') > 0;
  return simulate({ ...clusterOf(study, program, gmsPolicy), until }, { seed }).nowMicros;
}

/** Every contender on one program and one seed. */
export function replicate(study: Case, program: Program, seed: number): Map<string, Run> {
  const timeline =
    study.change === undefined
      ? []
      : [{ atMicros: loadingMicros(study, program, seed), fault: parseFault(study.change) }];
  return new Map(
    [...contenders].map(([name, policy]) => {
      const result = clusterResult(simulate({ ...clusterOf(study, program, policy), timeline }, { seed }));
      const own = result.nodes.slice(0, study.clients);
      const served = result.nodes.map((node) => node.served);
      const run = {
        seconds: estimate(own.map(({ runSeconds }) => runSeconds)).mean,
        diskFaults: estimate(own.map(({ diskFaults }) => diskFaults)).mean,
        topShare: Math.max(...served) / served.reduce((sum, count) => sum + count),
        localSlowdown: result.localSlowdown,
      };
      return [name, run];
    }),
  );
}

function findings(study: Case, { quick, seed, trace }: ExperimentOptions): Findings {
  const [replications, misses] = quick ? [2, 300] : [5, 1500];
  const workload = workloadPages(trace, seed);
  const rounds = Array.from({ length: replications }, (_, index) =>
    replicate(study, cutProgram(workload, misses, seed + index), seed + index),
  );
  const runs = (name: string): Run[] => rounds.map((round) => present(round.get(name), name));
  const mean = (name: string, field: (run: Run) => number): number => estimate(runs(name).map(field)).mean;
  /** In per cent, paired by replication. */
  const against = (name: string, baseline: string): Estimate =>
    estimate(
      runs(name).map(
        ({ seconds }, index) => 100 * (seconds / present(runs(baseline)[index], baseline).seconds - 1),
      ),
    );
  const best = rates.map(fixed).reduce((a, b) => (against(b, 'gms').mean < against(a, 'gms').mean ? b : a));
  const source = trace === undefined ? 'a generated Zipf workload' : basename(trace);

  return {
    claims: [],
    workload:
      `${study.clients} clients of ${clientFrames} frames read ${source}, with ${misses} misses each and ` +
      `${study.thinkMicros} µs between them. ${study.description}`,
    text: `The best fixed rate is ${best}. Intervals are 95%, from ${replications} paired replications.`,
    tables: [
      {
        columns: [
          'Policy',
          'Run time (s)',
          'Against gms (%)',
          `Against ${best} (%)`,
          'Disk faults',
          'Top server (%)',
          'Local slowdown',
        ],
        rows: [...contenders.keys()].map((name) => [
          name,
          mean(name, ({ seconds }) => seconds),
          name === 'gms' ? null : against(name, 'gms'),
          name === best ? null : against(name, best),
          mean(name, ({ diskFaults }) => diskFaults),
          100 * mean(name, ({ topShare }) => topShare),
          runs(name).some(({ localSlowdown }) => localSlowdown === null)
            ? null
            : estimate(runs(name).map(({ localSlowdown }) => localSlowdown ?? 1)),
        ]),
        note: "Run time and disk faults are per client. The top server's share of requests and the slowdown include the loading.",
      },
    ],
    plots: [
      {
        kind: 'lines',
        title: 'Run time by load balancing rate',
        x: { label: 'b' },
        y: { label: 'Run time against gms', unit: '%' },
        series: [{ name: 'balanced', points: rates.map((b) => ({ x: b, y: against(fixed(b), 'gms') })) }],
        references: ['hints', 'b tuned'].map((label) => ({
          axis: 'y',
          label,
          value: against(label, 'gms').mean,
        })),
      },
    ],
  };
}

export const experiments: readonly Experiment[] = cases.map((study) =>
  defineExperiment({
    paper: 'load-balancing',
    id: study.id,
    title: study.title,
    workload: study.description,
    run: (options) => findings(study, options),
  }),
);
