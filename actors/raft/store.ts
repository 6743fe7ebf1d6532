/** The replicated state machine: one register, and each client's last answer, so that a repeated request acts once. */
import type { Address, RegisterCall } from '../../src/index.ts';

export interface Store {
  value: unknown;
  answers: Map<Address, { id: number; result: unknown }>;
}

export function emptyStore(): Store {
  return { value: null, answers: new Map() };
}

function perform(store: Store, call: RegisterCall): unknown {
  if (call.type === 'read') return store.value;
  if (call.type === 'write') {
    store.value = call.value;
    return null;
  }
  if (store.value !== call.from) return false;
  store.value = call.to;
  return true;
}

/** Undefined for a request that its client has given up, and followed with another. */
export function applyOnce(
  store: Store,
  client: Address,
  id: number,
  call: RegisterCall,
): { id: number; result: unknown } | undefined {
  if (id > (store.answers.get(client)?.id ?? -Infinity))
    store.answers.set(client, { id, result: perform(store, call) });
  const answer = store.answers.get(client);
  return answer?.id === id ? answer : undefined;
}
