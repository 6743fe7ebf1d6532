import { InputError } from '../errors.ts';
import { compile } from '../kernel/executors/compile.ts';
import { stateNodes } from '../kernel/executors/nodes.ts';
import { micros } from '../kernel/time.ts';
import { everyone } from '../kernel/lineage.ts';
import { machinesAt, mayBeChild } from './addresses.ts';
import { wholeNumber } from './move-text.ts';
import { statusOf } from './status.ts';
import type { Condition, Stepper } from './stepper.ts';
import { wordsOf } from './words.ts';

export const conditionUsage = [
  ['event TYPE [ACTOR]', 'that event is handled'],
  ['state ACTOR STATE', 'the actor enters the state, such as faulting.reading'],
  ['actor ACTOR', 'the actor handles anything'],
  ['note TYPE', 'an actor notes it'],
  ['violation', 'an invariant is violated'],
  ['property NAME', 'that invariant is violated, or that goal is met'],
  ['time 5ms', 'the clock has reached it'],
  ['step N', 'the step has that number'],
] as const;

/** Those of a service or a reducer, and the ends to which any child may come. */
const CHILD_STATES = ['running', 'done', 'failed', 'stopped'];
const FAMILY_EVENT =
  /^(service\.(output|error|event|snapshot)$|xstate\.(init$|stop$|(done\.actor|error\.actor|snapshot)\.))/;

function entersState(stepper: Stepper, address: string, state: string): Condition {
  const drawn = machinesAt(stepper, address)
    .flatMap(({ root }) => stateNodes(root).slice(1))
    .map(({ path }) => path.join('.'));
  const isChild = mayBeChild(stepper, address);
  const states = [...new Set([...drawn, ...(isChild ? CHILD_STATES : [])])];
  if (!states.includes(state))
    throw new InputError(`${address} has no state ${JSON.stringify(state)}; it has ${states.join(', ')}`);
  const within = (label: string): boolean =>
    [`, ${state}, `, `, ${state}.`].some((part) => `, ${label}, `.includes(part));
  return ({ deliveries }) =>
    deliveries.some(
      ({ to, stateBefore, stateAfter }) => to === address && within(stateAfter) && !within(stateBefore),
    );
}

function handlesEvent(stepper: Stepper, type: string, address: string | undefined): Condition {
  const machines = address === undefined ? stepper.world.machines : machinesAt(stepper, address);
  const charts = machines.map((machine) => compile(machine).chart);
  const ofFamily = FAMILY_EVENT.test(type) && charts.some(({ traits }) => traits.isParent);
  // A reducer declares no events, and there is no telling what will run where nothing does yet.
  const takesAny =
    address !== undefined &&
    mayBeChild(stepper, address) &&
    !everyone(stepper.world).get(address)?.machine.events.length;
  if (!ofFamily && !takesAny && !charts.some((chart) => chart.kindOf(type))) {
    const declared = [...new Set(charts.flatMap((chart) => chart.declared))].join(', ');
    throw new InputError(`no such event ${JSON.stringify(type)}; there are ${declared}`);
  }
  return ({ deliveries }) =>
    deliveries.some(({ to, event }) => event.type === type && to === (address ?? to));
}

function decidesProperty({ system, simulation }: Stepper, name: string): Condition {
  const property = system.properties?.find((candidate) => candidate.name === name);
  if (!property) throw new InputError(`there is no property ${JSON.stringify(name)}; give its whole name`);
  return (step) => ['violated', 'met'].includes(statusOf(property, step, simulation).status);
}

/** Reads a condition for `until` and `break`. One that names what the system lacks is refused. */
export function parseCondition(text: string, stepper: Stepper): Condition {
  const [kind, ...words] = wordsOf(text);
  const [first = '', second] = words;
  if (kind === 'property' && words.length > 0) return decidesProperty(stepper, words.join(' '));
  if (kind === 'event' && (words.length === 1 || words.length === 2))
    return handlesEvent(stepper, first, second);
  switch (`${kind}/${words.length}`) {
    case 'violation/0':
      return ({ violations }) => violations.length > 0;
    case 'state/2':
      return entersState(stepper, first, second ?? '');
    case 'actor/1': {
      machinesAt(stepper, first);
      return ({ deliveries }) => deliveries.some(({ to }) => to === first);
    }
    case 'note/1':
      return ({ notes }) => notes.some(({ note }) => note.type === first);
    case 'time/1': {
      if (stepper.options.logical) throw new InputError('this run has no time; name a step or an event');
      const dueMicros = micros(first);
      return ({ atMicros }) => atMicros >= dueMicros;
    }
    case 'step/1': {
      const wanted = wholeNumber(first, 'the step');
      return ({ index }) => index === wanted;
    }
    default: {
      const forms = conditionUsage.map(([form]) => form).join(', ');
      throw new InputError(`cannot read the condition ${JSON.stringify(text)}; write one of: ${forms}`);
    }
  }
}
