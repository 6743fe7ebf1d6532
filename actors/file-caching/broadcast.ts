import { setup, type EventObject } from 'xstate';
import { recipes, type Address, type Effects } from '../../src/index.ts';
import type { Addressed, Broadcast, FileCachingMessage } from './messages.ts';

const { action } = recipes<Record<string, never>, Broadcast, Addressed>();

/** The far end of a broadcasting Ethernet's queue: it copies one frame to each destination (4.4.2). */
export const repeater = setup({
  types: {} as { context: Record<string, never>; events: Broadcast },
  actions: {
    repeat: action((_context, { to, message }, io) => {
      for (const address of to) io.send(address, message);
    }),
  },
}).createMachine({ id: 'repeater', context: {}, on: { broadcast: { actions: 'repeat' } } });

/** Sends one message to many, in one frame if there is a repeater. `local` is on the sender's machine. */
export function multicast(
  io: Effects<EventObject, FileCachingMessage>,
  to: readonly Address[],
  message: Addressed,
  { local, repeater }: { readonly local: Address; readonly repeater: Address | undefined },
): void {
  const remote = repeater === undefined ? [] : to.filter((address) => address !== local);
  if (repeater === undefined || remote.length < 2) {
    for (const address of to) io.send(address, message);
    return;
  }
  if (remote.length < to.length) io.send(local, message);
  io.send(repeater, { type: 'broadcast', to: remote, message });
}
