/** The kernel's radix tree: it knows which node has each block's original, and holds no pages. */
import { present, recipes } from '../../src/index.ts';
import { setup } from 'xstate';
import type { Placement } from './placement.ts';
import type { ToDirectory, ToMemory } from './messages.ts';
import { memoryOf, type Computer } from './settings.ts';

interface DirectoryInput {
  computer: Computer;
  policy: { readonly place: Placement };
}

interface DirectoryContext extends DirectoryInput {
  homes: Map<number, number>;
  /** Blocks that have not reached their home yet, with the messages that wait for that. */
  arriving: Map<number, ToDirectory[]>;
  originals: number[];
  lastHome: number;
}

/** Makers of actions and guards, for the directory machine and for variants of it. */
export const directoryRecipes = recipes<DirectoryContext, ToDirectory, ToMemory | ToDirectory>();
const { action, guard } = directoryRecipes;

function expectAt({ homes, arriving, originals }: DirectoryContext, block: number, home: number): void {
  homes.set(block, home);
  arriving.set(block, []);
  originals[home] = (originals[home] ?? 0) + 1;
}

export const directory = setup({
  types: {} as { context: DirectoryContext; events: ToDirectory; input: DirectoryInput },
  guards: {
    isArriving: guard(({ arriving }, { block }) => arriving.has(block)),
    isCached: guard(({ homes }, { block }) => homes.has(block)),
  },
  actions: {
    defer: action(({ arriving }, event) => void arriving.get(event.block)?.push({ ...event })),
    resume: action<'placed'>(({ arriving }, { block }, io) => {
      for (const event of arriving.get(block) ?? []) io.send(io.self, event);
      arriving.delete(block);
    }),
    forward: action<'access'>(({ computer, homes }, access, io) => {
      io.send(memoryOf(computer, present(homes.get(access.block), 'the home')), access);
    }),
    place: action<'access'>((context, access, io) => {
      const { computer, policy, originals, lastHome } = context;
      const home = policy.place({ computer, node: access.node, originals, lastHome });
      context.lastHome = home;
      expectAt(context, access.block, home);
      io.send(memoryOf(computer, home), { type: 'load', access });
    }),
    strikeHome: action<'forget' | 'move'>(({ homes, originals }, { block, node }) => {
      homes.delete(block);
      originals[node] = (originals[node] ?? 0) - 1;
    }),
    confirmForget: action<'forget'>(({ computer }, { block, node }, io) => {
      io.send(memoryOf(computer, node), { type: 'forgotten', block });
    }),
    confirmMove: action<'move'>((context, { block, node, heir }, io) => {
      expectAt(context, block, heir);
      io.send(memoryOf(context.computer, node), { type: 'moving', block, heir });
    }),
  },
}).createMachine({
  id: 'numa-directory',
  context: ({ input }) => ({
    ...input,
    homes: new Map(),
    arriving: new Map(),
    originals: input.computer.memories.map(() => 0),
    lastHome: input.computer.memories.length - 1,
  }),
  on: {
    access: [
      { guard: 'isArriving', actions: 'defer' },
      { guard: 'isCached', actions: 'forward' },
      { actions: 'place' },
    ],
    placed: { actions: 'resume' },
    forget: [{ guard: 'isArriving', actions: 'defer' }, { actions: ['strikeHome', 'confirmForget'] }],
    move: [{ guard: 'isArriving', actions: 'defer' }, { actions: ['strikeHome', 'confirmMove'] }],
  },
});
