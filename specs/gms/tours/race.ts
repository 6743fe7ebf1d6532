/** The race of specs/broken/gms-overtaken-putpage.ts, in the order that is easiest to follow. */
import { node } from '../../../actors/gms/node/machine.ts';
import { defineTour, type Pending, present, type Step, type World } from '../../../src/index.ts';
import broken from '../../broken/gms-overtaken-putpage.ts';
import { nameOf, noted, sent } from './cluster.ts';

const MOST_STEPS = 200;

export const overtakenPutpage = defineTour(broken, {
  name: 'overtaken-putpage',
  description: 'A race that the checker found: a request overtakes the page it asks for, and a write is lost',
  logical: true,
  script({ stepper, say }) {
    /** Messages go first, bar the late one, and then disks and CPUs. No timeout fires. */
    function proceed<T>(
      what: string,
      late: number | undefined,
      find: (step: Step, world: World) => T | undefined | false,
    ): T {
      const isMessage = ({ id, purpose }: Pending): boolean => purpose === 'message' && id !== late;
      for (let left = MOST_STEPS; left > 0; left--) {
        const pending = stepper.pending();
        const next = pending.find(isMessage) ?? pending.find(({ to }) => /\/(disk|cpu)$/.test(to));
        const found = next && find(stepper.deliver(next.id), stepper.world);
        if (found) return found;
      }
      throw new Error(`the race never comes to ${what}`);
    }

    say(
      'This is GMS with one repair taken out, on a network that may reorder messages. n0 has a single frame and uses two pages, ' +
        'so each fault evicts the other page to n1. The checker found that n0 can then read an old version of its own page.',
    );
    const put = proceed('an eviction', undefined, (step) => sent(step, 'putpage'));
    const { page, version } = put.event;
    const name = nameOf(stepper.world, page);
    say(
      `n0 evicts ${name}, at version ${version}, and notes that n1 has it. This putpage will be slow: watch it stay in flight.`,
    );
    proceed('a miss', put.id, (step) => sent(step, 'miss'));
    say(
      `n0 wants ${name} back, and its fetch has overtaken the putpage. n1 does not have the page yet, and answers with a miss.`,
    );
    proceed('a write', put.id, (step) => noted(step, 'dirtied'));
    say(
      `n0 reads ${name} from its disk instead, and writes to it. Here is the bug: n0 still notes that n1 has a usable copy.`,
    );
    const cleaned = proceed('a write to disk', put.id, (step) => noted(step, 'cleaned'));
    say(
      `${name} is evicted again, and version ${cleaned.version} is written to disk. No copy goes to n1, since n0 believes that one is there.`,
    );
    stepper.deliver(put.id);
    const kept = present(stepper.world.actor('n1', node).context.global.frames.get(page), 'the late copy');
    say(`At last the slow putpage arrives, and n1 keeps ${name} at version ${kept.version}.`);
    const read = proceed(
      'the next read',
      undefined,
      (step) => noted(step, 'faulted')?.page === page && noted(step, 'faulted'),
    );
    say(
      `n0 fetches ${name} and gets version ${read.version}, so its own write is gone. ` +
        'The shipped protocol marks a copy as unusable once the disk is read in its place, and never fetches it.',
    );
  },
});
