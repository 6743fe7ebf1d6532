/**
 * One processor. Kernel work, which is `serve` requests and the messages routed through it, runs first
 * come first served, and preempts the one local job. A crash loses all that is queued.
 */
import { setup } from 'xstate';
import { present, recipes, type Address, type Carry } from '../../src/index.ts';

export type CpuRequest = { type: 'compute'; micros: number } | { type: 'serve'; micros: number };
export type CpuReply = { type: 'computed' } | { type: 'served' };
type CpuEvent = CpuRequest | Carry | { type: 'jobDone' } | { type: 'kernelDone' };

interface CpuContext {
  kernel: { micros: number; packet: number | undefined; client: Address }[];
  /** `sinceMicros` is when it last began to run, or to wait for the kernel. */
  job: { remainingMicros: number; sinceMicros: number; client: Address } | undefined;
}

const { action, guard } = recipes<CpuContext, CpuEvent, CpuReply>();
const jobTimer = { name: 'job' };

export const cpu = setup({
  types: {} as { context: CpuContext; events: CpuEvent },
  guards: {
    kernelWaits: guard((context) => context.kernel.length > 0),
    jobWaits: guard((context) => context.job !== undefined),
  },
  actions: {
    admitJob: action<'compute'>((context, { micros }, io) => {
      if (context.job)
        throw new Error(`${io.sender} asked to compute while ${context.job.client} still does`);
      context.job = { remainingMicros: micros, sinceMicros: io.elapsed, client: io.sender };
    }),
    resumeJob: action((context, _event, io) => {
      const job = present(context.job, 'the job');
      if (io.elapsed > job.sinceMicros) io.count('cpu.waitMicros', io.elapsed - job.sinceMicros);
      job.sinceMicros = io.elapsed;
      io.after(job.remainingMicros, { type: 'jobDone' }, jobTimer);
    }),
    preemptJob: action((context, _event, io) => {
      const job = present(context.job, 'the job');
      job.remainingMicros = Math.max(0, job.remainingMicros - (io.elapsed - job.sinceMicros));
      job.sinceMicros = io.elapsed;
      io.cancel(jobTimer.name);
    }),
    finishJob: action((context, _event, io) => {
      io.send(present(context.job, 'the job').client, { type: 'computed' });
      context.job = undefined;
    }),
    queueKernelWork: action<'serve' | 'carry'>((context, event, io) => {
      const routed = event.type === 'carry';
      const micros = routed ? event.cost : event.micros;
      context.kernel.push({ micros, packet: routed ? event.packet : undefined, client: io.sender });
    }),
    startKernelWork: action((context, _event, io) => {
      io.after(present(context.kernel[0], 'kernel work').micros, { type: 'kernelDone' });
    }),
    finishKernelWork: action((context, _event, io) => {
      const { micros, packet, client } = present(context.kernel.shift(), 'kernel work');
      io.count('cpu.kernelMicros', micros);
      if (packet === undefined) io.send(client, { type: 'served' });
      else io.forward(packet, 0);
    }),
  },
}).createMachine({
  id: 'cpu',
  context: () => ({ kernel: [], job: undefined }),
  initial: 'idle',
  states: {
    idle: {
      on: {
        compute: { target: 'computing', actions: 'admitJob' },
        serve: { target: 'serving', actions: 'queueKernelWork' },
        carry: { target: 'serving', actions: 'queueKernelWork' },
      },
    },
    computing: {
      entry: 'resumeJob',
      on: {
        compute: { actions: 'admitJob' },
        jobDone: { target: 'idle', actions: 'finishJob' },
        serve: { target: 'serving', actions: ['preemptJob', 'queueKernelWork'] },
        carry: { target: 'serving', actions: ['preemptJob', 'queueKernelWork'] },
      },
    },
    serving: {
      entry: 'startKernelWork',
      on: {
        compute: { actions: 'admitJob' },
        serve: { actions: 'queueKernelWork' },
        carry: { actions: 'queueKernelWork' },
        kernelDone: { target: 'dispatching', actions: 'finishKernelWork' },
      },
    },
    dispatching: {
      always: [
        { guard: 'kernelWaits', target: 'serving' },
        { guard: 'jobWaits', target: 'computing' },
        { target: 'idle' },
      ],
    },
  },
});
