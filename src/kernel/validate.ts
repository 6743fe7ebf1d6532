/** A user's file runs without a type check, and a misspelt field would change a run or weaken a check in silence. */
import { InputError } from '../errors.ts';
import { isMachine } from './family/logic.ts';
import type { ActorSpec, Exploration, NetworkSpec, System } from './system.ts';

const fieldsOf = <T>(fields: Record<keyof T, 0>): string[] => Object.keys(fields);

/** A scenario's system also says how to read its `result`. */
const systemFields = fieldsOf<System & { result: 0 }>({
  ...{ actors: 0, network: 0, properties: 0, explore: 0, offline: 0, timeline: 0, tickMicros: 0 },
  ...{ warmupMicros: 0, durationMicros: 0, until: 0, describe: 0, picture: 0, result: 0 },
});
const networkFields = fieldsOf<NetworkSpec>({
  latencyMicros: 0,
  route: 0,
  order: 0,
  lossy: 0,
  duplicating: 0,
  unhandled: 0,
});
const exploreFields = fieldsOf<Exploration>({
  ...{ faults: 0, maxFaults: 0, hosts: 0, slowable: 0, maxSkewMicros: 0 },
  ...{ boundary: 0, unorderedCollections: 0, symmetry: 0, settleMicros: 0 },
});
const actorFields = fieldsOf<ActorSpec>({
  ...{ machine: 0, input: 0, host: 0, recover: 0, standIns: 0 },
  ...{ feed: 0, spontaneous: 0, awaited: 0, oracle: 0 },
});
const propertyKinds = ['always', 'monitor', 'observer', 'sometimes', 'eventually', 'alwaysEventually'];

export function requireKnown(field: string, names: readonly string[], known: readonly string[]): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(`${field} has ${JSON.stringify(unknown)}, which is none of ${known.join(', ')}`);
}

export function validateSystem(system: System): void {
  const { actors, network = {}, explore = {}, properties = [] } = system;
  requireKnown('the system', Object.keys(system), systemFields);
  requireKnown('network', Object.keys(network), networkFields);
  requireKnown('network.order', [network.order ?? 'unordered'], ['unordered', 'fifo']);
  requireKnown('network.unhandled', [network.unhandled ?? 'drop'], ['drop', 'stay']);
  requireKnown('explore', Object.keys(explore), exploreFields);
  for (const [address, spec] of Object.entries(actors)) {
    if ('withConfig' in Object(spec.machine))
      throw new InputError(`the machine of ${address} was made by XState 4, and swapmeet needs XState 5`);
    if (isMachine(spec) || !isMachine(spec.machine))
      throw new InputError(
        `the actor ${address} must be actor(machine); any other logic can be a child that a machine invokes`,
      );
    requireKnown(`the actor ${address}`, Object.keys(spec), actorFields);
  }
  // Outcomes and saved runs know a property by its name alone.
  const names = new Set<string>();
  for (const [index, property] of properties.entries()) {
    if (Array.isArray(property))
      throw new InputError(`properties[${index}] is a list; spread it, as in ...observer(claims, test)`);
    const { kind, name } = property;
    if (kind === 'observer') requireKnown('an observer', [name], property.claims);
    if (!propertyKinds.includes(kind))
      throw new InputError(`properties[${index}] was made by none of ${propertyKinds.join(', ')}`);
    if (names.has(name)) throw new InputError(`two properties have the name ${JSON.stringify(name)}`);
    names.add(name);
  }
}
