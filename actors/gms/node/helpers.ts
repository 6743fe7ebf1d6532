/** Small steps that several of the node's regions share. */
import { present } from '../../../src/index.ts';
import { directoryOf, fileServerAddress, initiatorOf } from '../addresses.ts';
import type { CopyNews, DirectoryRequest, FileRequest } from '../messages.ts';
import type { DiscardReason, GmsNote } from '../notes.ts';
import { isShared, ownerOf, pageNumber, type PageId } from '../pages.ts';
import { directoryNode } from '../view.ts';
import type { NodeContext, NodeEffects, NodeEvent, PageFault, Victim } from './context.ts';

export const faultOf = (context: Readonly<NodeContext>): PageFault => present(context.fault, 'the fault');
export const victimOf = (context: Readonly<NodeContext>): Victim => present(context.victim, 'the victim');

/** A number that no node has used, or will. */
export function freshNumber(context: NodeContext): number {
  return context.serial++ * context.settings.peers.length + context.profile.peer;
}

export function timeOf(context: Readonly<NodeContext>, io: NodeEffects): number {
  return Math.max(io.now, context.clock);
}

/** Global pages count as older than they are, so that they go before local ones of about their age. */
export function boostedAge(
  { settings }: Readonly<NodeContext>,
  at: number,
  usedAt: number,
  global: boolean,
): number {
  return Math.max(0, at - usedAt) * (global ? settings.boost : 1);
}

/** Whether every member is known to be in this node's view. Only then may it make or move a global copy. */
export function isSettled(context: Readonly<NodeContext>): boolean {
  return context.view !== undefined && context.awaited.length === 0;
}

export function usesDirectory({ settings, view }: Readonly<NodeContext>, page: PageId): boolean {
  return view !== undefined && isShared(settings.peers, page) && settings.policy.baseline !== 'isolated';
}

export function tellDirectory(context: NodeContext, io: NodeEffects, request: DirectoryRequest): void {
  const view = present(context.view, 'the view');
  const node = directoryNode(context.settings.peers, view, request.page);
  const sequence = context.sequences.get(node) ?? 0;
  context.sequences.set(node, sequence + 1);
  io.send(directoryOf(node), { from: io.self, view: view.id, sequence, ...request });
}

export function reportCopy(context: NodeContext, io: NodeEffects, news: CopyNews): void {
  const { peers } = context.settings;
  if (isShared(peers, news.page)) tellDirectory(context, io, news);
  else io.send(ownerOf(peers, news.page), news);
}

export function noteDiscard(io: NodeEffects, page: PageId, reason: DiscardReason): void {
  io.note<GmsNote>({ type: 'discarded', page, reason });
}

/** Asks the initiator, once, to end the epoch. */
export function alert(context: NodeContext, io: NodeEffects, type: 'replaced' | 'inaccurate'): void {
  const { epoch } = context;
  if (!epoch || context.alerted) return;
  context.alerted = true;
  io.send(initiatorOf(epoch.initiator), { type, view: epoch.view, number: epoch.number });
}

/** The initiator has the largest weight, so when it has replaced its share, about M pages are replaced. */
export function countReplacement(context: NodeContext, io: NodeEffects): void {
  const { epoch, profile } = context;
  if (!epoch || epoch.pages === 0) return;
  context.replaced++;
  if (epoch.initiator === io.self && context.replaced >= (epoch.weights[profile.peer] ?? 0)) {
    alert(context, io, 'replaced');
  }
}

export type WriteDone = Extract<NodeEvent, { type: 'fileWritten' } | { tag: number }>;
export const writtenPage = (event: WriteDone): PageId => ('tag' in event ? event.tag : event.page);

export function writeDisk(
  { profile, settings }: NodeContext,
  io: NodeEffects,
  page: PageId,
  version: number,
): void {
  io.send(profile.disk, { type: 'diskWrite', block: pageNumber(settings.peers, page), tag: page, version });
}

/** A fault that has waited for this many repeats is counted as stalled, so that a run can give up. */
const stalledRepeats = 1000;

/** As on a hard NFS mount, a request is repeated for as long as it takes. Returns how long to wait. */
export function askFileServer(
  { fault, settings }: NodeContext,
  io: NodeEffects,
  request: FileRequest,
): number {
  io.send(fileServerAddress, request);
  if (fault && io.now - fault.startedAt > stalledRepeats * settings.probeMicros) io.count('stalls');
  return settings.probeMicros;
}
