/** Threads make the accesses of their programs, where they are scheduled, and then spend what those cost. */
import type { Access } from '../../../actors/numa/messages.ts';
import type { Request } from '../../../actors/numa/thread.ts';
import { claims } from './claims.ts';
import { differs } from './costs.ts';
import { isWrite, numberOf, type Scene, type Seen, type Thread } from './model.ts';

function begin(
  { settings, model, world, refute }: Scene,
  name: string,
  thread: Thread,
  request?: Request,
): void {
  const index = numberOf(name);
  const { work } = thread;
  const after = settings.programs[index]?.after;
  if (work && work.done < work.request.pages)
    refute(claims.programs, `${name} left a request after ${work.done} of its ${work.request.pages} pages`);
  if (work && work.owedMicros > 0) refute(claims.costs, `${name} never spent ${work.owedMicros} µs`);
  if (after !== undefined && !model.threads.get(`t${after}`)?.ended)
    refute(claims.programs, `${name} began before t${after} had ended`);
  thread.work = request && { request: { ...request }, done: 0, owedMicros: 0, value: undefined };
  thread.ended = !request;
  if (world.now >= thread.scheduled.untilMicros)
    thread.scheduled = { ...settings.schedule(index)(world.now) };
  thread.node = thread.scheduled.node;
}

/** A stale read would pass for a fresh one if two requests wrote the same value. */
function judgeValue({ model, refute }: Scene, name: string, { work }: Thread, value: number): void {
  if (work?.value !== value && model.valuesUsed.has(value))
    refute(claims.programs, `${name} writes version ${value}, which is not new`);
  model.valuesUsed.add(value);
  if (work) work.value = value;
}

function judgeAccess(scene: Scene, name: string, thread: Thread, to: string, access: Access): void {
  const { call, block, node, version: value } = access;
  const { refute } = scene;
  if (thread.use) refute(claims.programs, `${name} made an access before its last was answered`);
  if (to !== `n${node}`) refute(claims.servedNearby, `${name} runs on n${node}, and asked ${to}`);
  if (isWrite(call)) judgeValue(scene, name, thread, value);
  thread.use = { call, block, node, value, welcomesCopy: false, recalls: 0 };
  // Without a feed, the access is all that there is to see of the workload.
  if (!thread.work) return;
  const { request, done } = thread.work;
  if (done >= request.pages || call !== request.call || block !== request.block + done * request.stride)
    refute(
      claims.programs,
      `${name} made a ${call} of block ${block} after ${done} pages of ${JSON.stringify(request)}`,
    );
  if (node !== thread.node)
    refute(claims.scheduled, `${name} ran on n${node}, and is scheduled on n${thread.node}`);
}

export function judgeThread(scene: Scene, thread: Thread, { to: name, event, read, sent }: Seen): void {
  const { settings, world, refute } = scene;
  const index = numberOf(name);
  if (event.type === 'migrate')
    thread.scheduled = { node: event.node, untilMicros: settings.schedule(index)(world.now).untilMicros };
  if (thread.work && event.type === 'served') thread.work.owedMicros = 0;
  if (thread.work && event.type === 'accessed') {
    thread.work.done++;
    thread.work.owedMicros += event.micros + thread.work.request.computeMicros;
  }
  for (const request of read) begin(scene, name, thread, request as Request | undefined);
  for (const { to, event: out } of sent) {
    if (out.type === 'access') judgeAccess(scene, name, thread, to, out);
    if (out.type !== 'serve' || !thread.work) continue;
    const { owedMicros } = thread.work;
    if (to !== `n${thread.node}.cpu` || differs(out.micros, owedMicros))
      refute(
        claims.costs,
        `${name} spent ${out.micros} µs on ${to}, and owes ${owedMicros} on n${thread.node}`,
      );
  }
  if (settings.programs[index]?.requests && !thread.ended && world.actor(name).done)
    refute(claims.programs, `${name} ended before its program did`);
}
