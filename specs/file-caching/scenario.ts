import { strategies, type Strategy } from '../../actors/file-caching/strategies.ts';
import { InputError, type Fault, type Property, type Scenario } from '../../src/index.ts';
import { refuseEndlessArrivals } from '../fields.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { clusterSystem, type Machines } from './system.ts';
import { parameters } from './parameters.ts';
import { blocksAreRegisters, invariants, referenceModel } from './properties/index.ts';
import { resultOf, type FileCachingResult } from './results.ts';
import { graphOf, isEthernet } from './topology.ts';
import { poissonWorkload } from './workload.ts';

/** The faults that the protocol is meant to survive, and so those under which the reference model holds. */
const delays: readonly Fault['kind'][] = ['delay', 'reorder', 'hold', 'release', 'slow'];

/** The timed scenario, with your own machines or strategy in place of the shipped ones. */
export function fileCachingScenario(
  variant: Variant<Machines, Strategy, typeof parameters> = {},
): Scenario<typeof parameters, FileCachingResult> {
  return defineVariant(variant, {
    name: 'file-caching',
    description: "Machines that cache a server's files where the read/write ratio makes it pay (Kyrimis)",
    parameters,
    headline: ['meanResponseSeconds', 'stable', 'bottleneckUtilization'],
    system(given) {
      const { topology, machines, files, machineRatios } = given;
      const cycle = given.cycle ?? [{ lasts: Infinity, ratio: given.ratio }];
      for (const { ratio } of cycle)
        if (typeof ratio !== 'number' && ratio.length !== files)
          throw new InputError(`ratio: the list has ${ratio.length} ratios, but files is ${files}`);
      if (given.warmup >= given.duration) throw new InputError('warmup must be shorter than duration');
      refuseEndlessArrivals(
        (machines * given.duration) / given.interarrival,
        'shorten duration, or lengthen interarrival',
      );
      if (machineRatios && given.cycle) throw new InputError('give either cycle or machineRatios, not both');
      if (machineRatios && machineRatios.length !== machines)
        throw new InputError(
          `machineRatios: the list has ${machineRatios.length} ratios, but machines is ${machines}`,
        );
      const cluster = {
        ...given,
        graph: graphOf(topology, machines, given.edges),
        strategy: variant.policy ?? strategies[given.strategy],
        delayMicros: given.delay ?? (isEthernet(topology) ? 5000 : 20_000),
        diskMicros: given.diskTime,
        messageMicros: given.messageTime,
        workload(machine: number) {
          const ratio = machineRatios?.[machine];
          return poissonWorkload({
            ...given,
            cycle: ratio === undefined ? cycle : [{ lasts: Infinity, ratio }],
          });
        },
      };
      const properties = (): Property[] => [
        ...invariants(cluster),
        blocksAreRegisters,
        ...(given.timeline.every(({ fault }) => delays.includes(fault.kind))
          ? referenceModel({ ...cluster, strategy: variant.policy ? undefined : given.strategy })
          : []),
      ];
      return {
        ...clusterSystem(cluster, variant.machines),
        properties: given.invariants ? properties() : [],
        timeline: given.timeline,
        warmupMicros: given.warmup,
        durationMicros: given.duration,
        result: (simulation) => resultOf(simulation, machines),
      };
    },
  });
}
