/**
 * The sending side of remote execution. It keeps each process on disk, and sends it again and again, until
 * the other machine's `lshd` has it. Taking it back instead could leave it running on both.
 */
import { setup } from 'xstate';
import { present, type Effects } from '../../src/index.ts';
import { placementRecipes, type Heard, type Launcher, type PlacementMessage } from './messages.ts';
import type { Process } from './process.ts';
import { lshdOf, retryLater, type Cluster } from './site.ts';

type OnEvent = Heard<'post' | 'executed'> | { type: 'retry'; to: string };

interface Line {
  /** That of the first in the queue, the only one under way. */
  serial: number;
  sinceMicros: number;
  queue: { process: Process; launcher: Launcher }[];
}

interface OnContext {
  cluster: Cluster;
  host: string;
  /** By destination. */
  lines: Map<string, Line>;
}

function transmit(
  { cluster, host, lines }: OnContext,
  to: string,
  io: Effects<OnEvent, PlacementMessage>,
): void {
  const line = lines.get(to);
  const parcel = line?.queue[0];
  if (!parcel) return io.cancel(to);
  io.send(lshdOf(to), { type: 'execute', from: host, serial: line.serial, ...parcel });
  retryLater(io, cluster, to, line.sinceMicros, { type: 'retry', to });
}

export const onRecipes = placementRecipes<OnContext, OnEvent>();
const { action, guard } = onRecipes;

export const on = setup({
  types: {} as { context: OnContext; events: OnEvent; input: OnContext },
  guards: {
    isAwaited: guard<'executed'>(({ lines }, { host, serial }) => lines.get(host)?.serial === serial),
  },
  actions: {
    resendAll: action((context, _event, io) => {
      for (const to of [...context.lines.keys()].sort()) transmit(context, to, io);
    }),
    enqueue: action<'post'>((context, { to, process, launcher }, io) => {
      const line = context.lines.get(to) ?? { serial: 1, sinceMicros: 0, queue: [] };
      context.lines.set(to, line);
      if (line.queue.push({ process, launcher }) > 1) return;
      line.sinceMicros = io.now;
      transmit(context, to, io);
    }),
    resend: action<'retry'>((context, { to }, io) => transmit(context, to, io)),
    sendNext: action<'executed'>((context, { host }, io) => {
      const line = present(context.lines.get(host), 'the line');
      line.queue.shift();
      line.serial++;
      line.sinceMicros = io.now;
      transmit(context, host, io);
    }),
  },
}).createMachine({
  id: 'on',
  context: ({ input }) => input,
  initial: 'booting',
  states: {
    booting: { always: { target: 'up', actions: 'resendAll' } },
    up: {
      on: {
        post: { actions: 'enqueue' },
        retry: { actions: 'resend' },
        executed: { guard: 'isAwaited', actions: 'sendNext' },
      },
    },
  },
});
