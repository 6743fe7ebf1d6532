import type { AnyEventObject } from 'xstate';
import { copy } from '../../actors/file-caching/copy.ts';
import { blockOf, fileProcess } from '../../actors/file-caching/process.ts';
import type { FileCachingMessage } from '../../actors/file-caching/messages.ts';
import { disk } from '../../actors/hardware/index.ts';
import type { Panel, Picture, PictureCell, World } from '../../src/index.ts';
import { addressOf } from './addresses.ts';
import { isEthernet, range, type Graph } from './topology.ts';

interface Layout {
  readonly graph: Graph;
  readonly files: number;
  readonly blocks: number;
}

/** Larger files are drawn as counts of blocks. */
const mostBlocksShown = 16;

function fileGroup(
  world: World,
  machine: number,
  file: number,
  blocks: number,
): { label: string; cells: PictureCell[] } {
  const { context, state, up } = world.actor(addressOf.copy(machine, file), copy);
  const { versions } = world.actor(addressOf.disk(machine), disk).context;
  const label = `f${file} ${up ? state : 'down'}`;
  const held = machine === 0 ? 'blue' : 'green';
  const has = (block: number): boolean => machine === 0 || context.blocks.has(block);
  if (blocks <= mostBlocksShown) {
    const cells = range(blocks).map((block): PictureCell => ({
      tone: context.locks.has(block) ? 'red' : has(block) ? held : 'empty',
      label: `b${block}`,
      ...(has(block) && { detail: `v${versions.get(context.settings.firstBlock + block) ?? 0}` }),
    }));
    return { label, cells };
  }
  const locked = [...context.locks.keys()];
  const unlocked = (machine === 0 ? blocks : context.blocks.size) - locked.filter(has).length;
  const counts = [
    { tone: held, count: unlocked },
    { tone: 'red', count: locked.length },
    { tone: 'empty', count: blocks - unlocked - locked.length },
  ] as const;
  return { label, cells: counts.filter(({ count }) => count > 0) };
}

function machinePanel(world: World, machine: number, { files, blocks }: Layout): Panel {
  const host = addressOf.host(machine);
  const processes = world
    .all(fileProcess)
    .filter((process) => process.host === host)
    .flatMap((process): PictureCell[] => {
      const { context } = process;
      if (!context.job) return [];
      const label = process.address.slice(host.length + 1);
      if (process.matches('reading')) return [{ tone: 'purple', label, detail: `r${blockOf(context)}` }];
      if (process.matches('writing')) return [{ tone: 'orange', label, detail: `w${blockOf(context)}` }];
      return [{ tone: 'grey', label, detail: 'open' }];
    });
  return {
    host,
    badges: machine === 0 ? [{ label: 'server', tone: 'blue' }] : [],
    groups: [
      ...range(files).map((file) => fileGroup(world, machine, file, blocks)),
      { label: 'processes', cells: processes },
    ],
  };
}

export function pictureOf(world: World, layout: Layout): Picture {
  const { topology, machines, edges } = layout.graph;
  const panels = range(machines).map((machine) => machinePanel(world, machine, layout));
  const shared = isEthernet(topology);
  const caches = world.all(copy).filter((view) => view.matches('cached')).length;
  return {
    panels: shared ? [...panels, { host: addressOf.ethernet }] : panels,
    edges: shared
      ? panels.map(({ host }) => ({ from: addressOf.ethernet, to: host }))
      : edges.map(([a, b]) => ({ from: addressOf.host(a), to: addressOf.host(b) })),
    legend: [
      { tone: 'blue', label: "server's block" },
      { tone: 'green', label: 'cached block' },
      { tone: 'red', label: 'locked block' },
      { tone: 'empty', label: 'not here' },
      { tone: 'grey', label: 'process opening' },
      { tone: 'purple', label: 'reading' },
      { tone: 'orange', label: 'writing' },
    ],
    caption: `${topology}; caches: ${caches}`,
  };
}

export function describeMessage(event: AnyEventObject): string | undefined {
  const message = event as FileCachingMessage;
  const listed = (caches: readonly string[]): string => `caches: ${caches.join(' ') || 'none'}`;
  switch (message.type) {
    case 'read':
    case 'lock':
    case 'unlock':
      return `${message.type} b${message.block}`;
    case 'block':
    case 'write':
      return `${message.type} b${message.block} v${message.version}`;
    case 'change':
      return message.caching ? 'create cache' : 'flush cache';
    case 'opened':
    case 'listed':
    case 'announce':
      return `${message.type} (${listed(message.listing.caches)})`;
    case 'start':
      return `start f${message.job.file} ${message.job.accesses.map(({ kind, block }) => `${kind.charAt(0)}${block}`).join(' ')}`;
    case 'broadcast':
      return `broadcast ${describeMessage(message.message) ?? message.message.type}`;
    default:
      return undefined;
  }
}
