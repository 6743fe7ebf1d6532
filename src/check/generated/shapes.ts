/**
 * The shapes in a state. Each is about two actors that run the same machine, whichever they are: their states, which
 * of the first one's fields are empty, and how each field compares with the other's.
 */
import { isConstant } from '../../kernel/data.ts';
import { hashText, mix } from '../../kernel/digest.ts';
import { withDescendants, type ActorView, type World } from '../../kernel/world.ts';
import { hashData } from '../fingerprint.ts';
import { peerActors } from './peers.ts';

/** Comparing all pairs of a large cluster would cost more than its steps. */
const MOST_PEERS = 8;

/** A number, the hashes of a collection's items, or else just whether it is set. */
type Field = number | readonly number[] | boolean;

function fieldOf(value: unknown): Field {
  if (typeof value === 'number') return value;
  if (typeof value !== 'object' || value === null || isConstant(value)) return Boolean(value);
  return Array.from(Symbol.iterator in value ? (value as Iterable<unknown>) : Object.values(value), hashData);
}

const isEmpty = (field: Field): boolean => (typeof field === 'object' ? field.length === 0 : !field);

/** Less, equal or more, which for collections means a prefix; or else a conflict. */
function compare(a: Field, b: Field | undefined): number {
  if (typeof a === 'number' && typeof b === 'number') return 2 + (Math.sign(a - b) || 0);
  if (typeof a !== 'object' || typeof b !== 'object') return 0;
  return a.every((item, index) => item === (b[index] ?? item)) ? 2 + Math.sign(a.length - b.length) : 0;
}

/** The states of an actor's children, in whatever order they were born. */
const broodOf = ({ children }: ActorView): number =>
  withDescendants(children).reduce(
    (sum, { machine, state }) => (sum + hashText(`${machine.id} ${state}`)) | 0,
    0,
  );

export function shapesIn(world: World): number[] {
  return peerActors(world).flatMap((group, role) => {
    const peers = group.slice(0, MOST_PEERS).map((peer) => ({
      state: peer.children.length > 0 ? mix(hashText(peer.state), broodOf(peer)) : hashText(peer.state),
      fields: new Map(Object.entries(peer.context as object).map(([name, value]) => [name, fieldOf(value)])),
    }));
    return peers.flatMap((one) =>
      peers
        .filter((other) => other !== one || peers.length === 1)
        .map((other) => {
          let shape = mix(mix(mix(mix(1, role), group.length), one.state), other.state);
          for (const [name, field] of one.fields)
            shape = mix(shape + 1, 2 * compare(field, other.fields.get(name)) + +isEmpty(field));
          return shape;
        }),
    );
  });
}
