import fc, { type Arbitrary } from 'fast-check';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import { InputError } from '../../errors.ts';
import type { Fault } from '../../kernel/faults.ts';
import { Random } from '../../kernel/random.ts';
import type { System } from '../../kernel/system.ts';
import { requireKnown } from '../../kernel/validate.ts';
import { allowance, type Allowance } from '../allowance.ts';

/** A fault apart from any system, so that it stays valid while the cluster shrinks. Numbers wrap around. */
export interface FaultDraw {
  readonly kind: number;
  readonly target: number;
  readonly detail: number;
}

/** How the checker interferes in one run. With all at 0 or empty, the run follows the order of time. */
export interface Schedule {
  /** For how many steps. Each `at` below wraps around it. */
  readonly steps: number;
  /** Single steps out of order. Pick 0 is the order of time; pick n takes the nth after it. */
  readonly picks: readonly { readonly at: number; readonly pick: number }[];
  /** Messages that are passed over for a while. */
  readonly starved: readonly { readonly at: number; readonly pick: number; readonly span: number }[];
  /** The outcomes of the run's first choices. The seed decides the rest. */
  readonly choices: readonly number[];
  /** A span of 0 leaves a crashed host down, and any other fault in force until all faults stop. */
  readonly faults: readonly { readonly at: number; readonly span: number; readonly draw: FaultDraw }[];
  /** In percent of the steps: a random message goes next, a random timer, a spontaneous event. */
  readonly disorder: number;
  readonly haste: number;
  readonly whim: number;
  /** In percent of the messages, where the network allows it. */
  readonly loss: number;
  readonly duplication: number;
  /**
   * The seed of each episode, in a run that is made of them. A fault's `at` and `span` then count episodes, `steps`
   * only bounds the run, and of the rest only `choices`, `loss` and `duplication` apply.
   */
  readonly episodes?: readonly number[];
  /** Picks how all the episodes go. */
  readonly manner?: number;
}

const DEFAULT_MAX_STEPS = 1000;
const MOST_EPISODES = 64;

/** A seeded stream for fast-check. */
export function drawingFrom(seed: number, stream: string): fc.Random {
  return new fc.Random(xoroshiro128plusFromState(new Random(seed, stream).save()));
}

const any = fc.noBias(fc.nat(0xffff));
export const faultDraws: Arbitrary<FaultDraw> = fc.record({ kind: any, target: any, detail: any });

/** Each feature is off in many runs, since features crowd each other out (Groce et al., Swarm Testing). */
function sometimesEmpty<T>(item: Arbitrary<T>, maxLength: number, weight = 1): Arbitrary<readonly T[]> {
  return fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.constant([]), weight: 1 },
    { arbitrary: fc.array(item, { maxLength }), weight },
  );
}

export function stepSchedules(maxSteps = DEFAULT_MAX_STEPS): Arbitrary<Schedule> {
  // Short and long alike, evenly on a logarithmic scale.
  const length = fc
    .noBias(fc.integer({ min: 30, max: 100 }))
    .map((scale) => Math.ceil(maxSteps ** (scale / 100)));
  const span = fc.noBias(fc.nat(100)).map((scale) => Math.floor(maxSteps ** (scale / 100)));
  return fc.record({
    steps: length,
    picks: sometimesEmpty(fc.record({ at: any, pick: fc.nat(15) }), 6),
    starved: sometimesEmpty(fc.record({ at: any, pick: fc.nat(15), span: length }), 4),
    choices: sometimesEmpty(fc.nat(7), 8),
    faults: sometimesEmpty(
      fc.record({ at: any, span: fc.oneof(fc.constant(0), span, span), draw: faultDraws }),
      8,
      5,
    ),
    disorder: fc.constantFrom(0, 0, 3, 15, 50, 100),
    haste: fc.constantFrom(0, 0, 0, 1, 5, 30),
    whim: fc.constantFrom(0, 1, 3, 10, 30, 70),
    loss: fc.constantFrom(0, 0, 2, 10, 30),
    duplication: fc.constantFrom(0, 0, 2, 10, 30),
  });
}

export function episodeSchedules(maxSteps = DEFAULT_MAX_STEPS, most = MOST_EPISODES): Arbitrary<Schedule> {
  const span = fc.constantFrom(1, 1, 1, 1, 2, 3, 0);
  // Hosts are closest to each other early on, and a bounded protocol is soon over.
  const at = fc.oneof(fc.noBias(fc.integer({ min: 1, max: 3 })), any);
  const unused = { picks: [], starved: [], choices: [], disorder: 0, haste: 0, whim: 0 };
  return fc
    .record({
      episodes: fc.noBias(fc.array(fc.noShrink(fc.nat()), { minLength: 1, maxLength: most, size: 'max' })),
      manner: fc.noShrink(any),
      faults: sometimesEmpty(fc.record({ at, span, draw: faultDraws }), 10, 3),
      loss: fc.constantFrom(0, 0, 5),
      duplication: fc.constantFrom(0, 0, 10, 30),
    })
    .map((drawn) => ({ steps: maxSteps, ...unused, ...drawn }));
}

interface ScheduleOptions {
  readonly maxSteps?: number | undefined;
  /** `steps` by default. Restarts need a whole campaign. */
  readonly style?: 'steps' | 'episodes' | undefined;
}

export function schedules({ maxSteps, style = 'steps' }: ScheduleOptions = {}): Arbitrary<Schedule> {
  requireKnown('the style of schedule', [style], ['steps', 'episodes']);
  return style === 'steps' ? stepSchedules(maxSteps) : episodeSchedules(maxSteps);
}

function among<T>(items: readonly T[], number: number): T | undefined {
  return items[number % items.length];
}

/** The fault that a draw stands for in a system. A restart is not drawn: it is the end of a crash. */
export function resolveFault(
  allowed: Allowance,
  offline: readonly string[],
  { kind: number, target, detail }: FaultDraw,
): Fault | undefined {
  const kind = among(
    allowed.kinds.filter((name) => name !== 'restart'),
    number,
  );
  switch (kind) {
    case undefined:
      return undefined;
    case 'crash':
    case 'leave':
    case 'join': {
      const host = among(kind === 'join' ? offline : allowed.hosts, target);
      return host === undefined ? undefined : { kind, host };
    }
    case 'partition':
    case 'hold': {
      const { everyHost } = allowed;
      const start = target % everyHost.length;
      const [host, ...others] = [...everyHost.slice(start), ...everyHost.slice(0, start)];
      const other = among(others, detail >> 4);
      if (host === undefined || other === undefined) return undefined;
      const rest = others.filter((name) => name !== other);
      const isolated = [[host], others];
      // One host cut off, one link, or two hosts against the rest.
      const sides =
        among(
          [isolated, isolated, [[host], [other]], rest.length > 0 ? [[host, other], rest] : isolated],
          detail >> 2,
        ) ?? [];
      const [from, to] = detail & 2 ? sides.toReversed() : sides;
      return { kind, from, to, ...(detail & 1 ? { oneWay: true } : {}) };
    }
    case 'delay':
    case 'reorder':
      return { kind, micros: 10 ** (1 + (detail % 5)) };
    case 'loss':
    case 'duplication':
      return { kind, probability: among([0.1, 0.3, 1], detail) ?? 1 };
    case 'skew': {
      const host = among(allowed.hosts, target);
      const { maxSkewMicros: most } = allowed;
      // A margin that is too small shows at the bound.
      const size =
        most === undefined ? 10 ** (2 + ((detail >> 1) % 7)) : most * (among([1, 1, 0.5], detail >> 1) ?? 1);
      return host === undefined || size === 0
        ? undefined
        : { kind, host, offsetMicros: detail & 1 ? -size : size };
    }
    case 'slow': {
      const actor = among(allowed.slowable, target);
      return actor === undefined ? undefined : { kind, actor, factor: among([2, 10, 100], detail) ?? 2 };
    }
  }
}

/** The fault that ends this one. */
export function undoing(fault: Fault): Fault | undefined {
  if (fault.kind === 'crash' || fault.kind === 'leave') return { kind: 'restart', host: fault.host };
  if (fault.kind === 'partition') return { ...fault, kind: 'repair' };
  if (fault.kind === 'hold') return { ...fault, kind: 'release' };
  if (fault.kind === 'slow') return { ...fault, factor: 1 };
  if (fault.kind === 'skew') return { ...fault, offsetMicros: 0 };
  if ('micros' in fault) return { ...fault, micros: 0 };
  return 'probability' in fault ? { ...fault, probability: 0 } : undefined;
}

/** The faults that a system's `explore` allows. */
export function faults(system: System): Arbitrary<Fault> {
  const allowed = allowance(system);
  const resolve = (draw: FaultDraw): Fault | undefined => resolveFault(allowed, system.offline ?? [], draw);
  if (!allowed.kinds.some((_, kind) => resolve({ kind, target: 0, detail: 0 })))
    throw new InputError('this system allows no fault: list some in explore.faults');
  return faultDraws.map(resolve).filter((fault) => fault !== undefined);
}
