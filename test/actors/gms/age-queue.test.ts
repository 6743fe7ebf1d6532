import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  addPage,
  ageQueue,
  oldestPage,
  oldestPages,
  oldestUse,
  removePage,
  touchPage,
} from '../../../actors/gms/age-queue.ts';

test('the queue always knows its oldest pages, and its heap stays small', () => {
  const operations = fc.array(fc.tuple(fc.boolean(), fc.nat(12), fc.nat(50)), { size: 'medium' });
  fc.assert(
    fc.property(operations, (all) => {
      const queue = ageQueue();
      for (const [remove, page, time] of all) {
        const frame = queue.frames.get(page);
        if (remove) removePage(queue, page);
        else if (frame) touchPage(queue, page, frame, frame.usedAt + time);
        else addPage(queue, page, { usedAt: time });
        const uses = [...queue.frames.values()].map(({ usedAt }) => usedAt).sort((a, b) => a - b);
        const listed = oldestPages(queue, time % 5).map(({ page }) => queue.frames.get(page).usedAt);
        expect(listed).toEqual(uses.slice(0, time % 5));
        const oldest = Math.min(...uses);
        expect(oldestUse(queue)).toBe(oldest);
        expect(queue.frames.get(oldestPage(queue))?.usedAt ?? Infinity).toBe(oldest);
        expect(queue.heapPages.length).toBeLessThanOrEqual(2 * queue.frames.size);
      }
    }),
    { seed: 1 },
  );
});
