/** What children and services do, in words instead of XState's event types. */
import type { AnyEventObject, AnyStateNode } from 'xstate';
import { machinesOf } from '../kernel/family/casting.ts';
import { stateNodes } from '../kernel/executors/nodes.ts';
import { childAddress } from '../kernel/family/reference.ts';
import { headOf, isChild, parentOf } from '../kernel/lineage.ts';
import type { System } from '../kernel/system.ts';
import { preview } from '../kernel/values.ts';
import type { Address, Message } from '../kernel/world.ts';

export type Addressed = Message & { readonly purpose: string };

/** An event as something that an actor, or a child of it, does. */
export interface Deed {
  readonly actor: Address;
  readonly text: string;
  /** Set where the text itself says what becomes of the receiver. */
  readonly isWhole?: boolean;
}

interface Glossary {
  /** For the ids that XState makes up, as an address ends in them, the `src`. */
  readonly names: ReadonlyMap<string, string>;
  /** The delays after which a state gives up on what it has invoked, by the type of their event. */
  readonly timeouts: ReadonlyMap<string, string>;
}

type Spec = System['actors'][string];

// A memo of facts about machines, which no run can observe.
const glossaries = new WeakMap<Spec, Glossary>();

function namesIn(nodes: readonly AnyStateNode[]): Glossary['names'] {
  const invokes = nodes.flatMap(({ invoke, config, key }) =>
    invoke.map(({ id }, index) => {
      const { id: given, src } = ([config.invoke].flat()[index] ?? {}) as { id?: string; src?: unknown };
      return { id, key, given, name: given ?? (typeof src === 'string' ? src : 'the child') };
    }),
  );
  return new Map(
    invokes.flatMap(({ id, key, given, name }) => {
      const namesakes = invokes.filter((other) => other.name === name);
      if (given !== undefined || namesakes.filter((other) => other.key === key).length > 1) return [];
      const isPlain = namesakes.length === 1 && name !== 'the child';
      return [[childAddress('', id), isPlain ? name : `${name} (in ${key})`] as const];
    }),
  );
}

function glossaryOf(system: System, address: Address): Glossary | undefined {
  const spec = system.actors[headOf(system, address)];
  if (!spec || glossaries.has(spec)) return spec && glossaries.get(spec);
  const nodes = [...machinesOf(spec)].flatMap(({ root }) => stateNodes(root));
  const timeouts = nodes
    .filter(({ invoke }) => invoke.length > 0)
    .flatMap(({ after }) => after.filter(({ target }) => target?.length))
    .map(
      ({ eventType, delay }) =>
        [eventType, typeof delay === 'number' ? `${delay} ms` : String(delay)] as const,
    );
  const glossary = { names: namesIn(nodes), timeouts: new Map(timeouts) };
  glossaries.set(spec, glossary);
  return glossary;
}

/** A child's id or, where XState made that up, what it runs. */
export function nameOfChild(system: System, address: Address): string {
  const ending = address.slice(parentOf(address).length);
  return glossaryOf(system, address)?.names.get(ending) ?? ending.slice(1);
}

/** An address with those names in it, for where there is little room. */
export const shortAddress = (system: System, address: Address): string =>
  isChild(system, address)
    ? `${shortAddress(system, parentOf(address))}/${nameOfChild(system, address)}`
    : address;

export const isServiceTimer = (system: System, { purpose, to, event }: Addressed): boolean =>
  purpose === 'timer' && /^service\.(output|error|event|snapshot)$/.test(event.type) && isChild(system, to);

/** Undefined for an event of the protocol's own. `label` words such a one, where a service sends it. */
export function deedOf(
  system: System,
  message: Addressed,
  width: number,
  label: (event: AnyEventObject) => string,
): Deed | undefined {
  const { purpose, from, to, event } = message;
  const { type } = event;
  if (!/^(xstate|service)\./.test(type)) return undefined;
  const after = (words: string, value: unknown): string =>
    value === undefined ? '' : words + preview(value, Math.floor(width / 2));
  const { error } = event as { error?: unknown };
  const cause = error instanceof Error && error.message ? `: ${error.message}` : after(': ', error);
  const of = (child: Address, words: (name: string) => string, isWhole = true): Deed => ({
    actor: parentOf(child),
    text: words(nameOfChild(system, child)),
    isWhole,
  });
  if (isServiceTimer(system, message)) {
    if (type === 'service.error') return of(to, (name) => `${name} fails${cause}`);
    if (type === 'service.event')
      return of(to, (name) => `${name} sends ${label(event.event as AnyEventObject)}`);
    if (type === 'service.snapshot') return of(to, (name) => `${name} emits${after(' ', event.snapshot)}`);
    return of(to, (name) => name + (after(' returns ', event.output) || ' ends'));
  }
  if (purpose === 'timer') {
    const delay = glossaryOf(system, to)?.timeouts.get(type);
    return delay === undefined ? undefined : { actor: to, text: `times out after ${delay}` };
  }
  if (purpose === 'start' && isChild(system, to))
    return of(to, (name) => `starts ${name}${after(' with ', event.input)}`);
  if (type === 'xstate.stop' && isChild(system, to)) return of(to, (name) => `stops ${name}`);
  if (!isChild(system, from) || parentOf(from) !== to) return undefined;
  if (type.startsWith('xstate.done.actor.'))
    return of(from, (name) => `${name} is done${after(': ', event.output)}`, false);
  if (type.startsWith('xstate.error.actor.')) return of(from, (name) => `${name} has failed${cause}`, false);
  if (!type.startsWith('xstate.snapshot.')) return undefined;
  const { value, context } = (event.snapshot ?? {}) as { value?: unknown; context?: unknown };
  return of(from, (name) => `snapshot of ${name}${after(': ', value ?? context)}`, false);
}
