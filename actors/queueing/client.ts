import { setup } from 'xstate';
import { recipes } from '../../src/index.ts';
import { pickServer, type Routing } from './routing.ts';
import type { ServerRequest } from './server.ts';

interface ClientSettings extends Routing {
  readonly thinkMicros: number;
}

interface ClientContext {
  settings: ClientSettings;
  askedAt: number;
}

type ClientEvent = { type: 'wake' } | { type: 'reply' };

const { action } = recipes<ClientContext, ClientEvent, ServerRequest>();

/** Thinks for an exponential time, asks a server picked at random, and waits for the reply. */
export const client = setup({
  types: {} as { context: ClientContext; events: ClientEvent; input: ClientSettings },
  actions: {
    think: action(({ settings }, _event, io) =>
      io.after(io.exponential(settings.thinkMicros), { type: 'wake' }),
    ),
    ask: action((context, _event, io) => {
      context.askedAt = io.now;
      io.send(pickServer(context.settings, io), { type: 'request' });
    }),
    measure: action((context, _event, io) => {
      io.count('requests');
      io.observe('responseMicros', io.now - context.askedAt);
    }),
  },
}).createMachine({
  id: 'client',
  context: ({ input }) => ({ settings: input, askedAt: 0 }),
  initial: 'thinking',
  states: {
    thinking: { entry: 'think', on: { wake: 'waiting' } },
    waiting: { entry: 'ask', on: { reply: { target: 'thinking', actions: 'measure' } } },
  },
});
