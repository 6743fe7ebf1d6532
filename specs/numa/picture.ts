import type { AnyEventObject } from 'xstate';
import type { MemoryContext } from '../../actors/numa/memory-context.ts';
import { memory } from '../../actors/numa/memory.ts';
import type { Original } from '../../actors/numa/normal-cache.ts';
import { queueIndex, type Replica } from '../../actors/numa/replica-cache.ts';
import { thread } from '../../actors/numa/thread.ts';
import type { ActorView, Panel, Picture, PictureCell, Tone, World } from '../../src/index.ts';

/** Beyond this many pages in a cache, only their number is shown. */
const mostCells = 64;

const many = (tone: Tone, count: number): PictureCell[] => (count > 0 ? [{ tone, count }] : []);

function originalCell([block, { lock, mapped, dirty, list, version }]: [number, Original]): PictureCell {
  const tone = lock ? 'red' : list === 'active' ? 'blue' : 'purple';
  return { tone, label: `${block}${dirty ? '*' : ''}`, detail: `v${version}${mapped ? ' m' : ''}` };
}

function replicaCell([block, { version, frequency }]: [number, Replica]): PictureCell {
  return { tone: 'green', label: String(block), detail: `v${version} Q${queueIndex(frequency)}` };
}

function originalCells({ originals: { pages, active, inactive }, retiring }: MemoryContext): PictureCell[] {
  if (pages.size <= mostCells) return [...pages].map(originalCell);
  return [...many('blue', active.size), ...many('purple', inactive.size), ...many('red', retiring)];
}

function nodePanel(view: ActorView<MemoryContext>, world: World): Panel {
  const { computer, node, replicas, freeFrames, takenFrames, loading, takesReplicas } = view.context;
  const running = world.all(thread).filter(({ context }) => context.current && context.node === node);
  const names = running.length > 4 ? [`${running.length} threads`] : running.map(({ address }) => address);
  const { pages } = replicas;
  return {
    host: view.host,
    badges: [
      ...(node < computer.cpus.length ? [] : [{ label: 'no processor' }]),
      ...(takesReplicas ? [] : [{ label: 'tight', tone: 'red' } as const]),
      ...names.map((label) => ({ label })),
    ],
    groups: [
      { label: 'originals', cells: originalCells(view.context) },
      {
        label: 'replicas',
        cells: pages.size <= mostCells ? [...pages].map(replicaCell) : many('green', pages.size),
      },
      {
        label: 'other frames',
        cells: [...many('orange', loading.size), ...many('grey', takenFrames), ...many('empty', freeFrames)],
      },
    ],
  };
}

export function picture(world: World): Picture {
  return {
    panels: world.all(memory).map((view) => nodePanel(view, world)),
    legend: [
      { tone: 'blue', label: 'active original' },
      { tone: 'purple', label: 'inactive original' },
      { tone: 'red', label: 'locked original' },
      { tone: 'green', label: 'replica' },
      { tone: 'orange', label: 'loading' },
      { tone: 'grey', label: 'held by applications' },
      { tone: 'empty', label: 'free' },
    ],
    caption: 'A page shows its block and version; * is dirty, m is mapped, and Q is a frequency queue.',
  };
}

export function describeMessage(event: AnyEventObject): string | undefined {
  if (event.type === 'access') return `${event.call} ${event.block}`;
  if (event.type === 'accessed') return event.local ? 'local hit' : 'remote hit';
  if (event.type === 'load') return `load ${event.access.block}`;
  return 'block' in event ? `${event.type} ${event.block}` : undefined;
}
