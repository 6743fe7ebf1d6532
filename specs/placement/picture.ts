import type { AnyEventObject } from 'xstate';
import { loadAverage, sharedCpu } from '../../actors/hardware/index.ts';
import { fileServer } from '../../actors/placement/file-server.ts';
import { kernel } from '../../actors/placement/kernel.ts';
import type { PlacementMessage } from '../../actors/placement/messages.ts';
import { on } from '../../actors/placement/on.ts';
import type { Process } from '../../actors/placement/process.ts';
import { rld } from '../../actors/placement/rld.ts';
import { fileServerAddress, type Site } from '../../actors/placement/site.ts';
import { formatMicros, type Panel, type Picture, type PictureCell, type World } from '../../src/index.ts';

const legend = [
  { tone: 'green', label: 'running' },
  { tone: 'orange', label: 'a hog' },
  { tone: 'grey', label: 'running, and cannot be moved' },
  { tone: 'empty', label: 'waiting to start' },
  { tone: 'purple', label: 'dumped' },
  { tone: 'blue', label: 'on its way to another machine' },
] as const;

function outgoing(world: World, address: string): PictureCell[] {
  return [...world.actor(address, on).context.lines].flatMap(([to, { queue }]) =>
    queue.map(({ process }) => ({ tone: 'blue', label: `${process.pid}`, detail: `to ${to}` })),
  );
}

function workstationPanel(world: World, site: Site): Panel {
  const { processes, running, hogs } = world.actor(site.kernel, kernel).context;
  const { queue } = world.actor(site.cpu, sharedCpu).context;
  const load = loadAverage(queue, Math.max(world.now, queue.sinceMicros), site.cluster.loadWindowMicros);
  const gauge = (value: number): { fraction: number; text: string } => ({
    fraction: Math.min(1, value / 4),
    text: value.toFixed(1),
  });
  const cell = ({ pid, demandMicros, tie, dumps }: Process): PictureCell => {
    const waiting = dumps > 0 ? 'purple' : 'empty';
    const tone = !running.has(pid) ? waiting : tie ? 'grey' : hogs.includes(pid) ? 'orange' : 'green';
    return { tone, label: `${pid}`, detail: formatMicros(Number(demandMicros.toPrecision(2))) };
  };
  const busy = (['lsh', 'migrate', 'checkpoint', 'restart'] as const).flatMap((role) => {
    const { up, state } = world.actor(site[role]);
    return up && state !== 'idle' ? [{ label: `${role}: ${state}` }] : [];
  });
  return {
    host: site.host,
    badges: busy,
    gauges: [
      { label: 'load', ...gauge(load) },
      { label: 'as broadcast', tone: 'grey', ...gauge(world.actor(site.rld, rld).context.announced) },
    ],
    groups: [
      { label: 'processes', cells: [...[...processes.values()].map(cell), ...outgoing(world, site.on)] },
    ],
  };
}

export function pictureOf(world: World): Picture {
  const kernels = world.all(kernel).map(({ context }) => context);
  const dumps = [...world.actor(fileServerAddress, fileServer).context.dumps].map(
    ([pid, { files }]): PictureCell => ({ tone: 'purple', label: `${pid}`, detail: files.host }),
  );
  const running = kernels.reduce((sum, { running }) => sum + running.size, 0);
  const finished = kernels.reduce((sum, { exits }) => sum + exits, 0);
  return {
    panels: [
      ...kernels.map(({ site }) => workstationPanel(world, site)),
      { host: fileServerAddress, title: 'file server', groups: [{ label: 'dumps', cells: dumps }] },
      { host: 'users', groups: [{ label: 'arriving', cells: outgoing(world, 'users.on') }] },
    ],
    legend,
    caption: `${running} running, ${finished} finished`,
  };
}

export function describeMessage(event: AnyEventObject): string | undefined {
  const message = event as PlacementMessage;
  if (message.type === 'load') return `load m${message.machine} ${message.load}`;
  if (message.type === 'adopt' || message.type === 'killed')
    return `${message.type} pid ${message.process.pid}`;
  if (message.type === 'post' || message.type === 'execute')
    return `${message.type} pid ${message.process.pid} (${message.launcher})`;
  if (message.type === 'writeDump' || message.type === 'dumpRead' || message.type === 'restProc')
    return `${message.type} pid ${message.pid}`;
  return undefined;
}
