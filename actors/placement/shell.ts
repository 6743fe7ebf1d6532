/**
 * The commands that a person types on a machine (Kyrimis, sections 2.4.1 and 2.8). Where `move` and `dehog`
 * would ask whether a process or a machine is acceptable, the answer is yes, unless the process cannot be dumped.
 */
import { setup } from 'xstate';
import { present } from '../../src/index.ts';
import { placementRecipes, type Heard } from './messages.ts';
import { decline, isLighterByOne, type Site } from './site.ts';

type Command =
  | { type: 'move'; pid: number }
  | { type: 'dehog' }
  | { type: 'checkpoint'; pid: number }
  | { type: 'migrate'; pid: number; from?: string; to?: string };
type ShellEvent = Command | Heard<'busiest' | 'advice'>;

const fieldsOf: Readonly<Record<string, readonly string[]>> = {
  move: ['pid'],
  dehog: [],
  checkpoint: ['pid'],
  migrate: ['pid', 'from', 'to'],
};

/** What is wrong with a command as it was typed, if anything. */
export function mistakeIn(
  { type, ...given }: { readonly type: string },
  hosts: readonly string[],
): string | undefined {
  const fields = Object.hasOwn(fieldsOf, type) ? fieldsOf[type] : undefined;
  if (!fields) return `the commands are ${Object.keys(fieldsOf).join(', ')}`;
  const stray = Object.keys(given).find((field) => !fields.includes(field));
  if (stray !== undefined) return `${type} takes no ${JSON.stringify(stray)}`;
  const { pid, ...machines } = given as Record<string, unknown>;
  if (fields.includes('pid') && !Number.isInteger(pid)) return `${type} needs a process, as in pid=1`;
  const unknown = Object.values(machines).find((host) => !hosts.includes(host as string));
  return unknown === undefined ? undefined : `there is no machine ${JSON.stringify(unknown)}`;
}

export const shellRecipes = placementRecipes<{ site: Site }, ShellEvent>();
const { action, guard } = shellRecipes;
const mistyped = { guard: 'isMistyped', actions: 'reportMistake' } as const;

export const shell = setup({
  types: {} as { context: { site: Site }; events: ShellEvent; input: Site },
  guards: {
    isMistyped: guard(({ site }, command) => mistakeIn(command, site.cluster.hosts) !== undefined),
    foundProcess: guard<'busiest'>((_context, { pid }) => pid !== undefined),
    isWorthMoving: guard<'advice'>((_context, advice) => isLighterByOne(advice)),
  },
  actions: {
    reportMistake: action(({ site }, command, io) => {
      decline(io, present(mistakeIn(command, site.cluster.hosts), 'the mistake'));
    }),
    listProcesses: action(({ site }, _event, io) => io.send(site.kernel, { type: 'ps' })),
    reportNoProcess: action((_context, _event, io) => decline(io, 'no process there can be moved')),
    consult: action<'move' | 'busiest'>(({ site }, { pid }, io) => {
      io.send(site.rld, { type: 'consult', tag: present(pid, 'the process') });
    }),
    reportBalance: action((_context, _event, io) => decline(io, 'no machine has a load lower by one')),
    move: action<'advice'>(({ site }, { tag: pid, target }, io) => {
      io.send(site.migrate, { type: 'request', pid, to: present(target, 'the target'), typedOn: site.host });
    }),
    migrate: action<'migrate'>(({ site: { host } }, { pid, from = host, to = host }, io) => {
      io.send(`${from}.migrate`, { type: 'request', pid, to, typedOn: host });
    }),
    checkpoint: action<'checkpoint'>(({ site }, { pid }, io) => {
      io.send(site.checkpoint, { type: 'request', pid, to: site.host, typedOn: site.host });
    }),
  },
}).createMachine({
  id: 'shell',
  context: ({ input }) => ({ site: input }),
  initial: 'prompting',
  states: {
    prompting: {
      on: {
        move: [mistyped, { actions: 'consult' }],
        dehog: [mistyped, { actions: 'listProcesses' }],
        migrate: [mistyped, { actions: 'migrate' }],
        checkpoint: [mistyped, { actions: 'checkpoint' }],
        busiest: [{ guard: 'foundProcess', actions: 'consult' }, { actions: 'reportNoProcess' }],
        advice: [{ guard: 'isWorthMoving', actions: 'move' }, { actions: 'reportBalance' }],
      },
    },
  },
});
