// A register on one server, and two stock clients. Try `swapmeet check` on this file, and again without `recover`.
import { actor, client, linearizable, recipes, registerModel } from 'swapmeet';
import type { ClientAnswer, ClientRequest, RegisterCall, System } from 'swapmeet';
import { setup } from 'xstate';

type Context = { value: number | null };
type Request = ClientRequest<RegisterCall<number>>;

const model = registerModel<number>();
const { types, action } = recipes<Context, Request, ClientAnswer, Context>();

const server = setup({
  types,
  actions: {
    serve: action((context, { id, call }, io) => {
      const { state, result } = model.apply(context.value, call);
      context.value = state;
      io.send(io.sender, { type: 'reply', id, result });
    }),
  },
}).createMachine({ id: 'server', context: ({ input }) => input, on: { request: { actions: 'serve' } } });

export default {
  actors: {
    server: actor(server, { input: { value: null }, recover: ({ value }) => ({ value }) }),
    a: client({ servers: ['server'], calls: [{ type: 'write', value: 1 }, { type: 'read' }] }),
    b: client({ servers: ['server'], calls: [{ type: 'cas', from: 1, to: 2 }, { type: 'read' }] }),
  },
  network: { latencyMicros: 200 },
  explore: { faults: ['crash', 'restart'] },
  properties: [linearizable('the server is a register', model)],
} satisfies System;
