import type { AnyMachineSnapshot, AnyStateMachine, StateValue } from 'xstate';
import type { Local } from '../executors/chart.ts';
import { requireState, requireTag, type World } from '../world.ts';
import type { Member } from './member.ts';
import { Snapshot, type Answers } from './snapshot.ts';

export interface Jury {
  /** Whether a property is asking, and no machine. */
  readonly isJudging: boolean;
  readonly machines: readonly AnyStateMachine[];
}

/** A property is held to the states and tags that there are, as it is when it asks the world. */
function answersOf({ body }: Member, place: AnyMachineSnapshot, jury: Jury): Answers {
  const known = (): Pick<World, 'machines' | 'actors'> => ({ machines: jury.machines, actors: [] });
  const value = place.value as StateValue;
  return {
    place,
    matches: (state) => place.matches(state) || (jury.isJudging && requireState(known(), body, state)),
    hasTag: (tag) => place.hasTag(tag) || (jury.isJudging && requireTag(known(), body, tag)),
    can: (context, event) =>
      (body.machine.resolveState({ value, context: context as never }) as AnyMachineSnapshot).can(event),
  };
}

/** With the fields that XState gives each kind of actor. */
export function snapshotOf(
  member: Member,
  { place, context }: Pick<Local, 'place' | 'context'>,
  family: { readonly switchboard: Jury; share(value: unknown): unknown },
): Snapshot {
  const share = (value: unknown): unknown => family.share(value);
  const { logic, result, body, before } = member;
  if (before && !place.snapshot)
    throw new Error(`the snapshot of ${body.address} cannot be read while it starts`);
  const status = logic ? member.status : place.done ? 'done' : 'active';
  const ending = {
    status,
    output: status === 'done' ? share(result) : undefined,
    error: status === 'error' ? share(result) : undefined,
  };
  if (logic?.kind === 'service')
    return new Snapshot({ ...ending, context: share(context.snapshot), input: share(context.input) });
  if (logic?.kind === 'reducer') return new Snapshot({ ...ending, context: share(context) });
  const listed = [...(before?.children ?? member.children)].map(([id, { reference }]) => [
    id,
    reference.publish(),
  ]);
  const { snapshot } = place;
  const fields = {
    value: share(snapshot?.value),
    context: share(context),
    children: Object.fromEntries(listed) as object,
  };
  return new Snapshot({ ...ending, ...fields }, snapshot && answersOf(member, snapshot, family.switchboard));
}
