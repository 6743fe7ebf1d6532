/** A user's file runs without a type check, and a misspelt field would leave a check weaker in silence. */
import { InputError } from '../errors.ts';
import type { ActorSpec, Exploration, NetworkSpec, System } from '../kernel/system.ts';

const fieldsOf = <T>(fields: Record<keyof T, 0>): string[] => Object.keys(fields);

const networkFields = fieldsOf<NetworkSpec>({
  latencyMicros: 0,
  route: 0,
  order: 0,
  lossy: 0,
  duplicating: 0,
});
const exploreFields = fieldsOf<Exploration>({
  ...{ faults: 0, maxFaults: 0, hosts: 0, slowable: 0 },
  ...{ boundary: 0, unorderedCollections: 0, symmetry: 0, settleMicros: 0 },
});
const actorFields = fieldsOf<ActorSpec>({
  ...{ machine: 0, input: 0, host: 0, recover: 0 },
  ...{ feed: 0, spontaneous: 0, awaited: 0, oracle: 0 },
});
const propertyKinds = ['always', 'monitor', 'sometimes', 'eventually', 'alwaysEventually'];

export function requireKnown(field: string, names: readonly string[], known: readonly string[]): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(`${field} has ${JSON.stringify(unknown)}, which is none of ${known.join(', ')}`);
}

export function validateSystem({ actors, network = {}, explore = {}, properties = [] }: System): void {
  requireKnown('network', Object.keys(network), networkFields);
  requireKnown('network.order', [network.order ?? 'unordered'], ['unordered', 'fifo']);
  requireKnown('explore', Object.keys(explore), exploreFields);
  for (const [address, spec] of Object.entries(actors))
    requireKnown(`the actor ${address}`, Object.keys(spec), actorFields);
  // Outcomes and saved runs know a property by its name alone.
  const names = new Set<string>();
  for (const [index, { kind, name }] of properties.entries()) {
    if (!propertyKinds.includes(kind))
      throw new InputError(`properties[${index}] was made by none of ${propertyKinds.join(', ')}`);
    if (names.has(name)) throw new InputError(`two properties have the name ${JSON.stringify(name)}`);
    names.add(name);
  }
}
