/** The reference model: it shows each event to the judges of the actor that handled it. */
import { memory } from '../../../actors/numa/memory.ts';
import type { Property } from '../../../src/index.ts';
import { observerOfActors } from '../../reference-model.ts';
import { claims, type Claim } from './claims.ts';
import { judgeCost } from './costs.ts';
import { followDisk, judgeDiskUse } from './disk.ts';
import { judgeApplications } from './frames.ts';
import { followArrival, followSent, judgeCopies, judgeHoldings } from './holdings.ts';
import { followProcessor, judgeIdleCopying, judgeInvitationsLeft } from './idle.ts';
import {
  emptyModel,
  numberOf,
  type Event,
  type Model,
  type Node,
  type Scene,
  type Seen,
  type Settings,
  type Visit,
} from './model.ts';
import { judgePlacement } from './placement.ts';
import { followPressure, judgeCheck } from './pressure.ts';
import { judgeReclaim, judgeShortageLeft } from './reclaiming.ts';
import { judgeCopy, judgeFetch, judgeRecalls, judgeThreshold } from './replicating.ts';
import { judgeResults, tallyMemory, tallyThread } from './results.ts';
import { judgeDataRead, judgeServing } from './serving.ts';
import { judgeSwapping } from './swapping.ts';
import { judgeThread } from './threads.ts';

function judgeVisit(scene: Scene, node: Node, seen: Seen, name: string): Visit | undefined {
  const thread = scene.model.threads.get(name);
  if (!thread?.use)
    return void scene.refute(claims.programs, `${seen.to} got an access that ${name} does not await`);
  const answer = seen.sent.find(({ to }) => to === name)?.event;
  const visit = { use: thread.use, answer: answer?.type === 'accessed' ? answer : undefined };
  judgeServing(scene, node, seen, visit);
  judgeThreshold(scene, node, seen, visit);
  judgeCost(scene, node, seen, visit);
  if (visit.answer) {
    scene.touched.add(visit.use.block);
    thread.use = undefined;
  }
  return visit;
}

function judgeMemory(scene: Scene, node: Node, seen: Seen): void {
  const { event, to } = seen;
  tallyMemory(scene, node, seen);
  followArrival(scene, node, seen);
  const visit = event.type === 'access' ? judgeVisit(scene, node, seen, event.thread) : undefined;
  if (event.type === 'fetch') judgeFetch(scene, node, seen, event.block);
  if (event.type === 'copy') judgeCopy(scene, node, seen, event.block);
  if (event.type === 'check') judgeCheck(scene, node);
  judgeReclaim(scene, node, seen, scene.world.actor(to, memory).context);
  judgeRecalls(scene, node, seen, visit);
  judgeSwapping(scene, node, seen);
  judgeIdleCopying(scene, node, seen);
  judgeDiskUse(scene, node, seen);
  followSent(scene, node, seen);
}

function judgeOutcome(scene: Scene, node: Node): void {
  const held = scene.world.actor(`n${node.number}`, memory).context;
  judgeHoldings(scene, node, held);
  judgeApplications(scene, node, held);
  judgeShortageLeft(scene, node);
  judgeInvitationsLeft(scene, node);
  followPressure(scene, node);
}

function judgeStep(scene: Scene, handlings: readonly Seen[]): void {
  const { model, world } = scene;
  const stirred: Node[] = [];
  for (const seen of handlings) {
    const { to } = seen;
    const thread = model.threads.get(to);
    if (thread) {
      judgeThread(scene, thread, seen);
      tallyThread(scene, thread, seen);
    } else if (to === 'directory') judgePlacement(scene, seen);
    else if (to === 'disk') followDisk(scene, seen);
    else {
      const node = model.nodes[numberOf(to)];
      if (node && to.endsWith('.cpu')) followProcessor(node, seen);
      else if (node) {
        judgeMemory(scene, node, seen);
        if (!stirred.includes(node)) stirred.push(node);
      }
    }
  }
  judgeDataRead(scene);
  for (const block of scene.touched) judgeCopies(scene, block);
  for (const node of stirred) judgeOutcome(scene, node);
  judgeResults(scene, handlings);
  model.lastStepMicros = world.now;
}

export function referenceModel(settings: Settings): Property[] {
  return observerOfActors<Event, Model, Claim>(
    Object.values(claims).filter((claim) => claim !== claims.placement || settings.placement),
    (handlings, world, model, refute) =>
      judgeStep(
        { settings, model, world, refute, touched: new Set(), reads: [], counts: new Map() },
        handlings,
      ),
    emptyModel(settings),
  );
}
