/** A family between two steps, as plain data. It shares its contexts with the family, so copy it to keep it. */
import type { MachineContext } from 'xstate';
import type { Kin } from './kin.ts';
import type { Member } from './member.ts';
import type { Reference } from './reference.ts';
import type { Status } from './snapshot.ts';
import type { Timer } from './timers.ts';

interface SavedChild {
  readonly reference: Reference;
  /** Missing if the parent has gone. */
  readonly parent: Reference | undefined;
  /** Missing if its parent does not list it. */
  readonly listedAs: string | undefined;
  readonly logic: string;
  readonly place: number;
  readonly context: MachineContext;
  readonly status: Status;
  readonly result: unknown;
  readonly systemId: string | undefined;
  readonly reportsSnapshots: boolean;
}

/** What a head that is down needs for its start, beyond its context. */
export interface Birth {
  /** Whether its context function spawns, and so must be called again. */
  readonly spawns: boolean;
  readonly recovered: { readonly input: unknown } | undefined;
}

export interface SavedFamily {
  readonly children: readonly SavedChild[];
  readonly timers: readonly Timer[];
  readonly birth: Birth | undefined;
}

/** Parents come first, and those that no parent lists last, in an order that does not depend on how they came about. */
function inOrder({ root, children }: Kin): Map<Member, string | undefined> {
  const ordered = new Map<Member, string | undefined>();
  const descend = (member: Member): void => {
    for (const [id, child] of member.children) {
      ordered.set(child, id);
      descend(child);
    }
  };
  descend(root);
  for (const stray of children.strays.filter(({ isListed }) => !isListed)) {
    ordered.set(stray, undefined);
    descend(stray);
  }
  return ordered;
}

export function saveChildren(family: Kin): SavedChild[] {
  const ordered = inOrder(family);
  return [...ordered].map(([member, listedAs]) => {
    const { reference, parent, logic, body, status, result, systemId, reportsSnapshots } = member;
    return {
      reference,
      parent:
        parent && !parent.isRetired && (parent === family.root || ordered.has(parent))
          ? parent.reference
          : undefined,
      listedAs,
      logic: logic ? family.casting.keyOf(logic) : '',
      place: body.place.index,
      context: body.context,
      status,
      result,
      systemId: family.children.bySystemId.get(systemId ?? '') === member ? systemId : undefined,
      reportsSnapshots,
    };
  });
}

export function loadChildren(family: Kin, children: readonly SavedChild[]): void {
  const { root } = family;
  const members = new Map([[root.reference, root]]);
  family.children.clear();
  root.children.clear();
  for (const { reference, logic, place, context, status, result, systemId, reportsSnapshots } of children) {
    const member = family.makeChild(reference, family.casting.recall(logic));
    const phase = status === 'active' ? 'running' : 'stopped';
    Object.assign(member, { phase, status, result, systemId, reportsSnapshots });
    member.body.place = member.body.chart.stateAt(place);
    member.body.context = context;
    family.children.claimSystemId(member);
    family.children.add(member);
    members.set(reference, member);
  }
  for (const { reference, parent, listedAs } of children) {
    const member = members.get(reference) as Member;
    member.parent = parent && members.get(parent);
    if (listedAs !== undefined) member.parent?.list(listedAs, member);
    else family.children.release(member);
  }
}
