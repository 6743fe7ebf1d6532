import type { AnyMachineSnapshot, EventObject, StateValue } from 'xstate';
import type { Local } from '../executors/chart.ts';
import type { Member } from './member.ts';
import { Snapshot } from './snapshot.ts';

/** With the fields that XState gives each kind of actor. */
export function snapshotOf(
  member: Member,
  { place, context }: Pick<Local, 'place' | 'context'>,
  share: (value: unknown) => unknown,
): Snapshot {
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
  const value = place.snapshot?.value as StateValue;
  const can = (of: Snapshot, event: EventObject): boolean =>
    (body.machine.resolveState({ value, context: of.context as never }) as AnyMachineSnapshot).can(event);
  const children = Object.fromEntries(listed) as object;
  return new Snapshot(
    { ...ending, value: share(value), context: share(context), children },
    place.snapshot,
    can,
  );
}
