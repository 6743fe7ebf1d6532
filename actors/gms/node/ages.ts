/** The node's part in an epoch (section 3.2): it reports its ages, and learns the weights. */
import { constant, present } from '../../../src/index.ts';
import { initiatorOf, masterOf } from '../addresses.ts';
import { ageRuns, type AgeSummary } from '../epoch.ts';
import type { GmsNote } from '../notes.ts';
import { nodeRecipes, type NodeContext } from './context.ts';
import { alert, boostedAge, timeOf } from './helpers.ts';

const { action, guard } = nodeRecipes;

function summarise(context: NodeContext, at: number): AgeSummary {
  const { local, global, settings, profile, replaced } = context;
  const spareFrames = context.departing ? 0 : Math.max(0, context.free - profile.freeHigh);
  const pageAges = new Array<number>(global.frames.size + local.frames.size);
  let filled = 0;
  let idlePages = spareFrames + global.frames.size;
  for (const { usedAt } of global.frames.values()) pageAges[filled++] = boostedAge(context, at, usedAt, true);
  for (const { usedAt } of local.frames.values()) {
    pageAges[filled++] = boostedAge(context, at, usedAt, false);
    if (at - usedAt >= settings.idleAgeMicros) idlePages++;
  }
  const { ages, counts } = ageRuns(pageAges, spareFrames);
  const localPages = local.frames.size;
  return constant({ ages, counts, idlePages, localPages, globalPages: global.frames.size, replaced });
}

export const ageGuards = {
  gatherIsCurrent: guard<'gather'>((context, { view }) => context.view?.id === view),
  epochIsNew: guard<'epoch'>(
    (context, { epoch }) => context.view?.id === epoch.view && epoch.number > (context.epoch?.number ?? 0),
  ),
};

export const ageActions = {
  reportAges: action<'gather'>((context, { view, number }, io) => {
    const at = timeOf(context, io);
    const summary = summarise(context, at);
    io.note<GmsNote>({ type: 'summarised', summary, at });
    io.send(io.sender, { type: 'summary', peer: context.profile.peer, view, number, summary });
  }),
  enterEpoch: action<'epoch'>((context, { epoch }, io) => {
    context.epoch = epoch;
    context.replaced = context.consumed = 0;
    context.alerted = false;
    const weight = epoch.weights[context.profile.peer] ?? 0;
    if (context.settings.hasMasters) io.send(masterOf(io.self), { type: 'weighed', weight });
    if (epoch.initiator === io.self) {
      io.send(initiatorOf(io.self), { type: 'appoint', view: present(context.view, 'the view'), epoch });
    }
  }),
  /** A node that grows into the idle memory that it reported makes its own weight wrong. */
  watchGrowth: action((context, _event, io) => {
    const { epoch, profile, free, global } = context;
    const weight = epoch?.weights[profile.peer] ?? 0;
    if (weight === 0 || (free < profile.freeHigh && global.frames.size === 0)) return;
    if (++context.consumed > weight / 2) alert(context, io, 'inaccurate');
  }),
};
