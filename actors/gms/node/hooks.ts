/** Where the node calls the optional parts of its placement policy. */
import { present } from '../../../src/index.ts';
import type { Served } from '../policy.ts';
import { nodeRecipes, type NodeContext, type NodeEffects } from './context.ts';
import { timeOf } from './helpers.ts';
import { selectOldest, selectVictim } from './pageout.ts';

const { action, guard } = nodeRecipes;

/** The fields that the reply to a getpage carries for the policy. `freed` frames are about to be free. */
export function piggyback(
  context: NodeContext,
  io: NodeEffects,
  request: Omit<Served, 'type'>,
  freed: number,
): { hint: unknown } | undefined {
  const { policy } = context.settings;
  // A directory may send a node's getpage back to it.
  if (request.client === io.self) return undefined;
  const hint = policy.serve?.({ type: 'getpage', ...request }, io, {
    ...context,
    free: context.free + freed,
  });
  return hint === undefined ? undefined : { hint };
}

/** The time of last use that an arriving page is filed under. */
export function arrivalUse(context: NodeContext, io: NodeEffects, usedAt: number): number {
  const { policy } = context.settings;
  if (!policy.arrivalAge) return usedAt;
  const at = timeOf(context, io);
  return at - policy.arrivalAge(Math.max(0, at - usedAt), io, context);
}

export const hookGuards = {
  policyChoosesVictim: guard(({ settings }) => settings.policy.victim !== undefined),
};

export const hookActions = {
  takeChosen: action<'putpage'>((context, { page: arriving }, io) => {
    const { policy } = context.settings;
    const page = policy.victim?.(arriving, io, context);
    if (page === undefined) return selectOldest(context, io);
    const isGlobal = context.global.frames.has(page);
    present(
      isGlobal ? page : context.local.frames.get(page),
      `the victim that the policy ${policy.name} chose`,
    );
    selectVictim(context, io, page, isGlobal);
  }),
  /** A putpage has no reply to ride on, so its hint is a message of its own. */
  answerPut: action<'putpage'>((context, { page }, io) => {
    const hint = context.settings.policy.serve?.({ type: 'putpage', page, client: io.sender }, io, context);
    if (hint !== undefined) io.send(io.sender, { type: 'hint', hint });
  }),
  hearHint: action<'page' | 'hint'>((context, { hint }, io) => {
    if (hint !== undefined) context.settings.policy.hear?.(hint, io, context);
  }),
};
