/** A register on a primary and a backup, for the stock client. The primary answers once the backup has a write. */
import { setup } from 'xstate';
import { actor, client, linearizable, recipes, registerModel } from '../../../src/index.ts';

const model = registerModel();
const { action, guard } = recipes();

const replica = setup({
  guards: {
    isBackup: guard(({ isPrimary }) => !isPrimary),
    servesStale: guard(
      ({ isPrimary, flaw }, { call }) => !isPrimary && flaw === 'backup reads' && call.type === 'read',
    ),
  },
  actions: {
    redirect: action((_context, { id }, io) => io.send(io.sender, { type: 'redirect', id, to: 'primary' })),
    read: action(({ value }, { id }, io) => io.send(io.sender, { type: 'reply', id, result: value })),
    serve: action((context, { id, call }, io) => {
      const last = context.answered[io.sender];
      if (last && id <= last.id && context.flaw !== 'repeats') return io.send(io.sender, last);
      const { state, result } = model.apply(context.value, call);
      context.answered[io.sender] = { type: 'reply', id, result };
      context.value = state;
      if (call.type === 'read') io.send(io.sender, { type: 'reply', id, result });
      else
        io.send('backup', {
          type: 'copy',
          value: state,
          version: ++context.version,
          to: io.sender,
          id,
          result,
        });
    }),
    copy: action((context, { value, version, to, id, result }, io) => {
      if (version > context.version) Object.assign(context, { value, version });
      io.send(to, { type: 'reply', id, result });
    }),
  },
}).createMachine({
  id: 'replica',
  context: ({ input }) => ({ value: null, version: 0, answered: {}, ...input }),
  on: {
    request: [
      { guard: 'servesStale', actions: 'read' },
      { guard: 'isBackup', actions: 'redirect' },
      { actions: 'serve' },
    ],
    copy: { actions: 'copy' },
  },
});

export const read = { type: 'read' };
export const write = (value) => ({ type: 'write', value });
export const cas = (from, to) => ({ type: 'cas', from, to });

export function store(scripts, { flaw, options, ...rest } = {}) {
  const server = (isPrimary) =>
    actor(replica, {
      input: { isPrimary, flaw },
      ...(flaw !== 'forgets' && { recover: (context) => context }),
    });
  const clients = scripts.map((calls, index) => [
    `c${index}`,
    client({ servers: ['primary', 'backup'], calls, ...options }),
  ]);
  return {
    actors: { primary: server(true), backup: server(false), ...Object.fromEntries(clients) },
    network: { latencyMicros: 100 },
    properties: [linearizable('the store is a register', model)],
    ...rest,
  };
}
