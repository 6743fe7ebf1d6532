/** A primary that copies its writes to a backup, which trusts their order and forgets them in a crash. */
import { setup } from 'xstate';
import { z } from 'zod';
import { actor, always, defineScenario, monitor, recipes, sometimes } from '../../src/index.ts';

type Write = { type: 'write'; version: number; text: string };
type Ack = { type: 'ack'; version: number };

const p = recipes<{ writes: number; text: string; acked: Set<number> }, Ack, Write>();
export const primary = setup({
  types: {} as { context: { writes: number; text: string; acked: Set<number> }; events: Ack },
  guards: { allAcked: p.guard(({ acked, writes }) => acked.size === writes) },
  actions: {
    write: p.action(({ writes, text }, _, io) => {
      for (let version = 1; version <= writes; version++) io.send('backup', { type: 'write', version, text });
    }),
    keep: p.action(({ acked }, { version }) => void acked.add(version)),
  },
}).createMachine({
  id: 'primary',
  context: ({ input }) => ({ ...(input as { writes: number; text: string }), acked: new Set() }),
  initial: 'writing',
  states: {
    writing: {
      entry: 'write',
      on: { ack: { actions: 'keep' } },
      always: { guard: 'allAcked', target: 'done' },
    },
    done: { type: 'final' },
  },
});

type Store = { version: number; log: Map<number, string>; limit: number };
const b = recipes<Store, Write | { type: 'explode' }, Ack>();
export const backup = setup({
  types: {} as { context: Store; events: Write | { type: 'explode' } },
  actions: {
    apply: b.action<'write'>((context, { version, text }, io) => {
      io.note({ type: 'applied', from: context.version, to: version });
      context.version = version;
      context.log.set(version, text);
      if (version > context.limit) throw new Error('the backup is full');
      io.send(io.sender, { type: 'ack', version });
    }),
    explode: b.action(() => {
      throw new Error('boom');
    }),
  },
}).createMachine({
  id: 'backup',
  context: ({ input }) => ({ version: 0, log: new Map(), limit: input as number }),
  initial: 'empty',
  states: { empty: { on: { write: { target: 'holding', actions: 'apply' } } }, holding: {} },
  on: { write: { actions: 'apply' }, explode: { actions: 'explode' } },
});

export const ORDERED = 'versions only rise';
export const DURABLE = 'acknowledged writes are kept';

export default defineScenario({
  name: 'replicas',
  parameters: { writes: z.int().default(2), text: z.string().default('x'), limit: z.number().optional() },
  system: ({ writes, text, limit = Infinity }) => ({
    actors: { primary: actor(primary, { input: { writes, text } }), backup: actor(backup, { input: limit }) },
    network: { latencyMicros: 1000 },
    properties: [
      monitor(ORDERED, ({ note }) => note.to > note.from || `version ${note.to} follows ${note.from}`),
      always(DURABLE, (world) =>
        [...world.actor('primary', primary).context.acked].every((version) =>
          world.actor('backup', backup).context.log.has(version),
        ),
      ),
      sometimes('the primary finishes', (world) => world.actor('primary').done),
    ],
  }),
});
