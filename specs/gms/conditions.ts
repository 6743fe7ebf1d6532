/** The conditions that a checked cluster may meet, beyond the checker's own faults. */
import { z } from 'zod';
import { fileServerAddress } from '../../actors/gms/addresses.ts';
import type { Tuning } from '../../actors/gms/settings.ts';
import { duration, memory, type Fault, type TimedFault } from '../../src/index.ts';

export const conditionFields = {
  epochPages: z.int().min(1).nullable().default(2).describe('M, or null to have it adapt'),
  hardware: z
    .enum(['untimed', 'erratic', 'alpha-atm'])
    .default('untimed')
    .describe("Messages take a fixed time, come late now and then, or pass the paper's CPUs and links"),
  hasty: z.boolean().default(false).describe('Time-outs, probes and epochs as short as a few page faults'),
  sampled: z.boolean().default(false).describe('Ages are known only to 10 ms, and hits are made in runs'),
  gap: duration()
    .prefault('0us')
    .describe('Paces the scripts, with this time from one reference to the next'),
  serverFrames: memory(z.int().min(0).max(64)).optional().describe("Frames in the NFS server's cache"),
  outage: duration()
    .optional()
    .describe('With faults: the NFS server crashes at this time, and is back 20 ms later'),
  warmupReferences: z.int().min(0).default(0).describe("How many of each node's references go uncounted"),
  pause: duration().optional().describe('Without faults: the jobs pause at this time, for 25 ms'),
  spells: z
    .enum(['loss', 'duplication'])
    .optional()
    .describe(
      'With lossy: every 60 ms of the first 360, a spell in which this befalls a third of the messages',
    ),
  flapping: z
    .int()
    .min(0)
    .optional()
    .describe('With faults: this node, counting round, crashes and restarts every 45 ms of the first 360'),
};

type Conditions = z.output<z.ZodObject<typeof conditionFields>>;

export function tuningOf({ epochPages, hasty, sampled }: Conditions): Partial<Tuning> {
  return {
    referenceMicros: 1000,
    minEpochMicros: 50e3,
    maxEpochMicros: 1e6,
    epochMicros: 1e6,
    ...(hasty && {
      timeoutMicros: 4e3,
      probeMicros: 12e3,
      minEpochMicros: 10e3,
      maxEpochMicros: 60e3,
      epochMicros: 30e3,
    }),
    ...(sampled && { sampleMicros: 10e3, referenceMicros: 300 }),
    // The shares of a real cluster would make every M of a tiny one 1.
    ...(epochPages === null
      ? { minEpochShare: 1 / 4, maxEpochShare: 3 / 4, minIdleShare: 1 / 5, idleAgeMicros: 20e3 }
      : { epochPages }),
  };
}

interface Cluster {
  readonly hosts: readonly string[];
  readonly shared: boolean;
  readonly masters: boolean;
  readonly lossy: boolean;
  readonly crashes: boolean;
}

const troubledMicros = 360e3;

/** The checker's own faults mostly come early in a run. These meet a workload that is well under way. */
export function timelineOf(
  { outage, pause, spells, flapping }: Conditions,
  { hosts, shared, masters, lossy, crashes }: Cluster,
): TimedFault[] {
  const timeline: TimedFault[] = [];
  const spell = (atMicros: number, micros: number, begins: Fault, ends: Fault): void =>
    void timeline.push({ atMicros, fault: begins }, { atMicros: atMicros + micros, fault: ends });
  const downtime = (atMicros: number, micros: number, host: string): void =>
    spell(atMicros, micros, { kind: 'crash', host }, { kind: 'restart', host });
  if (crashes && shared && outage !== undefined) downtime(outage, 20e3, fileServerAddress);
  // A node that is down would miss the end of its pause.
  if (pause !== undefined && !masters) {
    for (const to of hosts)
      spell(
        pause,
        25e3,
        { kind: 'send', to, event: { type: 'idle' } },
        { kind: 'send', to, event: { type: 'busy' } },
      );
  }
  for (let at = 10e3; lossy && spells && at < troubledMicros; at += 60e3)
    spell(
      at,
      spells === 'loss' ? 10e3 : 50e3,
      { kind: spells, probability: 1 / 3 },
      { kind: spells, probability: 0 },
    );
  const flapper = !crashes || flapping === undefined ? undefined : hosts[flapping % hosts.length];
  for (let at = 30e3; flapper !== undefined && at < troubledMicros; at += 45e3) downtime(at, 1e3, flapper);
  return timeline;
}
