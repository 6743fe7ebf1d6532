/** The four cases of a page fault, from section 3.1 of Feeley et al. */
import { node } from '../../../actors/gms/node/machine.ts';
import { defineTour, formatMicros, type Guide, present } from '../../../src/index.ts';
import {
  type Caption,
  cycle,
  delivers,
  idleNode,
  nameOf,
  noted,
  reads,
  sayEach,
  seek,
  sent,
  smallCluster,
} from './cluster.ts';

const PRIMER =
  'A fault is a use of a page that is not in memory. The Global Memory Service (GMS) makes faults cheap by keeping a busy ' +
  "node's pages in the frames of idle ones. A local page is one that its node uses; a global page is kept for another.";

const lendingCluster = (pages: readonly number[]): ReturnType<typeof smallCluster> =>
  smallCluster({
    nodes: [{ frames: 4, workload: reads(pages) }, idleNode(20, 70, 80, 90), idleNode(10, 30, 40, 60)],
  });

/** The arrival of the putpage that the current step sent. */
function putArrives({ stepper }: Guide): Caption {
  const put = present(sent(stepper.last, 'putpage'), 'the putpage');
  return (step, world) => {
    if (!delivers(step, put)) return false;
    const discarded = noted(step, 'discarded');
    const room = discarded
      ? `To make room it discards its oldest page, ${nameOf(world, discarded.page)}. That page is clean, so nothing is written to disk.`
      : 'It had a free frame, so nothing is discarded.';
    return `${put.to} keeps ${nameOf(world, put.event.page)} as a global page. ${room}`;
  };
}

/** The end of the fault that `host` is in, with the time that it took. */
function faultEnds({ stepper }: Guide, host: string, words: (page: string, took: string) => string): Caption {
  const { page, startedAt } = present(stepper.world.actor(host, node).context.fault, 'the fault');
  return (step, world) =>
    noted(step, 'faulted')?.by === host &&
    words(nameOf(world, page), formatMicros(Math.round(step.atMicros - startedAt)));
}

/** The holder's answer to the fetch that the current step sent. */
function holderAnswers({ stepper }: Guide): Caption {
  const fetch = present(sent(stepper.last, 'fetch'), 'the fetch');
  return (step, world) =>
    delivers(step, fetch) &&
    `${fetch.to} sends ${nameOf(world, fetch.event.page)} back and frees its frame: a global page moves, and is never copied.`;
}

/** Runs on to the next eviction, and has its random draw come out as `target`. */
function evictTo(guide: Guide, target: string): void {
  const { stepper } = guide;
  const { choices } = guide.until('an eviction', (step) => noted(step, 'placed')?.target !== undefined);
  for (let pick = 0; noted(stepper.last, 'placed')?.target !== target; pick++) {
    if (pick === (choices[0]?.options ?? 0)) throw new Error(`${target} has no weight`);
    stepper.back();
    stepper.take({ kind: 'next', choices: [pick] });
  }
}

export const faultCase1 = defineTour(
  smallCluster({
    nodes: [
      { frames: 3, workload: reads([1], { from: 0.9, shared: true }) },
      { frames: 2, workload: reads(cycle(4, 4), { shared: true }) },
      { frames: 6 },
    ],
    fileServerFrames: 0,
    tuning: { epochPages: 8 },
  }),
  {
    name: 'fault-case-1',
    description: 'The page is in global memory, and the faulting node gives up a global page for it',
    script(guide) {
      const { stepper } = guide;
      guide.say(`${PRIMER} Here n1 reads a file from the server nfs, while n0 and n2 are idle.`);
      for (const target of ['n2', 'n0', 'n0']) evictTo(guide, target);
      seek(guide, 'a full n0', (_, world) => world.actor('n0', node).context.global.frames.size === 2);
      guide.say(
        'The file does not fit in n1, so its older pages have gone to the idle nodes. n0 now holds two global pages, and the one free frame that it keeps for its next fault.',
      );
      const put = seek(
        guide,
        "n0's fault",
        (step) => sent(step, 'putpage')?.from === 'n0' && sent(step, 'putpage'),
      );
      const { page } = present(stepper.world.actor('n0', node).context.fault, 'the fault');
      guide.say(
        `n0 wakes up and needs ${nameOf(stepper.world, page)}. It asks the page's directory, which knows who has it. ` +
          `To free a frame it passes on ${nameOf(stepper.world, put.event.page)}, a global page that it was only keeping, to ${put.to}.`,
      );
      sayEach(
        guide,
        (step, world) =>
          sent(step, 'page')?.from === 'n2' &&
          `n2 sends ${nameOf(world, page)} and frees its frame: a global page moves, and is never copied.`,
        putArrives(guide),
        faultEnds(
          guide,
          'n0',
          (name, took) =>
            `${name} is local on n0 after ${took}. That is case 1: n0 has one more local page and one fewer global, so a node that turns busy takes its memory back.`,
        ),
      );
    },
  },
);

export const faultCase2 = defineTour(lendingCluster([1, 2, 3, 4, 1]), {
  name: 'fault-case-2',
  description: 'The page is in global memory, and the faulting node has only local pages to give up',
  script(guide) {
    guide.say(`${PRIMER} Here n0 reads four pages, one more than it has room for, and then the first again.`);
    const lent = seek(guide, 'an eviction', (step) => sent(step, 'putpage'));
    const { world } = guide.stepper;
    guide.say(
      `n0 is full, so it sends its oldest page, ${nameOf(world, lent.event.page)}, to ${lent.to} and notes where it went.`,
    );
    const fetch = seek(guide, 'a fault on that page', (step) => sent(step, 'fetch'));
    const put = present(sent(guide.stepper.last, 'putpage'), 'the putpage');
    guide.say(
      `n0 needs ${nameOf(world, fetch.event.page)} again, and asks ${fetch.to} for it. It holds no global page to give up, ` +
        `so its least recently used local page, ${nameOf(world, put.event.page)}, goes to ${put.to}.`,
    );
    sayEach(
      guide,
      holderAnswers(guide),
      putArrives(guide),
      faultEnds(
        guide,
        'n0',
        (page, took) =>
          `${page} is local again after ${took}, and no disk was read. That is case 2: n0 has traded one local page for another.`,
      ),
    );
  },
});

export const faultCase3 = defineTour(lendingCluster([10, 20, 30, 40]), {
  name: 'fault-case-3',
  description: 'The page is on disk, and one of the oldest pages in the cluster makes room for it',
  script(guide) {
    guide.say(`${PRIMER} Here n0 is busy, and n1 and n2 hold pages that nobody has used for a while.`);
    seek(guide, 'a first fault', (step) => noted(step, 'faulted'));
    guide.say(
      'n0 has read its first page from disk, into a free frame. Its memory fills up in this way, but for one frame that it keeps free for the next fault.',
    );
    const put = seek(guide, 'an eviction', (step) => sent(step, 'putpage'));
    guide.say(
      `n0 faults on a page that is in no memory, and takes its last free frame. To free another it evicts its oldest page, ` +
        `${nameOf(guide.stepper.world, put.event.page)}. Other nodes hold far older ones, so the page is sent to ${put.to}, drawn at random by weight.`,
    );
    sayEach(
      guide,
      putArrives(guide),
      faultEnds(
        guide,
        'n0',
        (page, took) =>
          `The disk delivers ${page} after ${took}. That is case 3: a page has entered the cluster, and the one that left it belonged to an idle node, not to n0.`,
      ),
    );
  },
});

export const faultCase4 = defineTour(
  smallCluster({
    nodes: [
      { frames: 4, workload: [...reads([1, 2, 3]), ...reads([2], { from: 0.6, shared: true })] },
      { frames: 4, workload: reads([2], { shared: true }) },
      idleNode(60, 70, 80, 90),
    ],
    fileServerFrames: 0,
    tuning: { epochPages: 10 },
  }),
  {
    name: 'fault-case-4',
    description: "The page belongs to a shared file, and is copied from another node's local memory",
    script(guide) {
      guide.say(`${PRIMER} Here n1 and then n0 read the same page of a file on the server nfs.`);
      const { page } = seek(
        guide,
        "n1's read",
        (step) => noted(step, 'faulted')?.by === 'n1' && noted(step, 'faulted'),
      );
      const name = nameOf(guide.stepper.world, page);
      guide.say(
        `n1 has read ${name} from the file server. Each shared page has a directory on one node, which now knows that n1 has it.`,
      );
      const ask = seek(
        guide,
        "n0's fault",
        (step) => sent(step, 'getpage')?.from === 'n0' && sent(step, 'getpage'),
      );
      const evicted = noted(guide.stepper.last, 'selected');
      guide.say(
        `n0 faults on ${name}, and asks its directory, ${ask.to}. It also evicts its oldest page, ${nameOf(guide.stepper.world, present(evicted, 'the victim').page)}, to free a frame.`,
      );
      sayEach(
        guide,
        (step) => sent(step, 'fetch')?.to === 'n1' && 'The directory passes the request on to n1.',
        (step) =>
          sent(step, 'page')?.from === 'n1' &&
          `n1 sends a copy of ${name}, and keeps its own, since it is using the page.`,
        faultEnds(
          guide,
          'n0',
          (_, took) =>
            `${name} arrives after ${took}. That is case 4: it is now local on both nodes, and the file server was not asked again.`,
        ),
      );
    },
  },
);
