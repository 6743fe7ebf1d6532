import { setup } from 'xstate';
import { recipes } from '../../src/index.ts';
import { pickServer, type Routing } from './routing.ts';
import type { ServerRequest } from './server.ts';

interface SourceSettings extends Routing {
  readonly intervalMicros: number;
}

interface SourceContext {
  settings: SourceSettings;
}

type SourceEvent = { type: 'wake' };

const { action } = recipes<SourceContext, SourceEvent, ServerRequest>();

/** The open class of Voelker et al., section 3.1: a Poisson stream of puts that nobody waits for. */
export const putSource = setup({
  types: {} as { context: SourceContext; events: SourceEvent; input: SourceSettings },
  actions: {
    wait: action(({ settings }, _event, io) =>
      io.after(io.exponential(settings.intervalMicros), { type: 'wake' }),
    ),
    put: action(({ settings }, _event, io) => io.send(pickServer(settings, io), { type: 'put' })),
  },
}).createMachine({
  id: 'putSource',
  context: ({ input }) => ({ settings: input }),
  initial: 'waiting',
  states: {
    waiting: { entry: 'wait', on: { wake: { target: 'waiting', reenter: true, actions: 'put' } } },
  },
});
