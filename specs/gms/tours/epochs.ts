/** Epochs and their initiator, from sections 3.2 and 4.4 of Feeley et al. */
import { initiator } from '../../../actors/gms/initiator.ts';
import { node } from '../../../actors/gms/node/machine.ts';
import { defineTour, formatMicros, type Step } from '../../../src/index.ts';
import { cycle, idleNode, noted, reads, seek, sent, smallCluster } from './cluster.ts';

const PRIMER =
  'GMS wants to replace the oldest pages in the whole cluster, but no node knows all ages. So time is cut into epochs, ' +
  'and at the start of each one node, the initiator, collects the ages and tells everyone where the old pages are.';

const idleNodes = [idleNode(10, 20, 30, 70, 80, 90), idleNode(35, 40, 45, 50, 55, 60)];

const planned = (step: Step): ReturnType<typeof noted<'epochPlanned'>> => noted(step, 'epochPlanned');
/** The first epochs are short, because n0 fills the free frames that it reported. */
const settled = (step: Step): ReturnType<typeof planned> | false =>
  planned(step)?.epoch.weights[0] === 0 && planned(step);
const listed = (weights: readonly number[]): string =>
  weights.map((weight, peer) => `n${peer} holds ${weight}`).join(', ');

export const epochChange = defineTour(
  smallCluster({ nodes: [{ frames: 4, workload: reads(cycle(30, 30)) }, ...idleNodes] }),
  {
    name: 'epoch-change',
    description: 'An epoch ends, ages are gathered, and new weights and a new initiator follow',
    script(guide) {
      guide.say(PRIMER);
      const { epoch: first } = seek(guide, 'an epoch in which n0 is full', settled);
      seek(guide, 'its start on every node', (_, world) =>
        world.all(node).every(({ context }) => context.epoch?.number === first.number),
      );
      guide.say(
        `Epoch ${first.number} has begun. Of the M = ${first.pages} oldest pages, ${listed(first.weights)}. These are the weights: n0 sends each ` +
          `evicted page to a node drawn in proportion to them. ${first.initiator} weighs most, so it is the next initiator.`,
      );
      const { from } = seek(guide, 'the end of the epoch', (step) => sent(step, 'gather'));
      const { office } = guide.stepper.world.actor(from, initiator).context;
      const cause =
        office?.trigger === 'replaced'
          ? `${first.initiator} has now received as many pages as its weight, so about M old pages are gone from the cluster.`
          : 'The ages are out of date.';
      guide.say(`${cause} It ends the epoch, and asks every node for a summary of its pages' ages.`);
      const summary = seek(guide, 'a summary', (step) => sent(step, 'summary'));
      guide.say(
        `${summary.from} answers with its ages. A global page counts as older than it is, so that it goes before a local page of the same age.`,
      );
      const { epoch: next } = seek(guide, 'the next epoch', planned);
      guide.say(
        `All have answered. Of the ${next.pages} oldest pages now, ${listed(next.weights)}. The youngest of them sets MinAge, ` +
          `${formatMicros(Math.round(next.minAge / 1e5) * 1e5)}: an evicted page that is older still is discarded, not sent.`,
      );
      seek(guide, 'its start on every node', (_, world) =>
        world.all(node).every(({ context }) => context.epoch?.number === next.number),
      );
      guide.say(
        `Every node is in epoch ${next.number}. ${next.initiator} has the largest weight, so it is the initiator that will end this one.`,
      );
    },
  },
);

export const initiatorCrash = defineTour(
  smallCluster({ nodes: [{ frames: 4, workload: reads(cycle(60, 60)) }, ...idleNodes], masters: true }),
  {
    name: 'initiator-crash',
    description: 'The initiator crashes while it gathers ages, and the master starts the epochs again',
    script(guide) {
      const { stepper } = guide;
      guide.say(`${PRIMER} Another office, the master, probes every node to see who is alive.`);
      seek(guide, 'an epoch in which n0 is full', settled);
      const { from } = seek(guide, 'the end of the epoch', (step) => sent(step, 'gather'));
      const { host, context } = stepper.world.actor(from, initiator);
      guide.say(
        `${host}, the initiator, ends epoch ${context.office?.number} and asks every node for its ages.`,
      );
      stepper.inject(`crash ${host}`);
      guide.say(
        `${host} crashes before it has the answers. The global pages that it kept are gone, but they were clean, so their owner can read them from disk again.`,
      );
      seek(guide, 'a page sent to the dead node', (step) => sent(step, 'putpage')?.to === host);
      guide.say(
        `Nobody knows yet. n0 goes on by the old weights, and sends a page to ${host}, where it is lost.`,
      );
      const { view, by } = seek(guide, 'a new view', (step) => noted(step, 'viewIssued'));
      guide.say(
        `${host} has not answered a probe. The master, ${stepper.world.actor(by).host}, issues a new view of the cluster, with ${view.members.join(' and ')}, and names ${view.initiator} as initiator.`,
      );
      const { epoch } = seek(guide, 'a new epoch', planned);
      seek(guide, 'its start', (_, world) =>
        view.members.every((member) => world.actor(member, node).context.epoch?.view === epoch.view),
      );
      guide.say(
        `Epochs run again, without ${host}. Of the ${epoch.pages} oldest pages, ${listed(epoch.weights)}.`,
      );
      const put = seek(guide, 'an eviction', (step) => sent(step, 'putpage'));
      guide.say(`n0 now evicts to ${put.to}. The crash has cost some cached pages, and no data.`);
    },
  },
);
