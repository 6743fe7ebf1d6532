import { copy } from '../../../actors/file-caching/copy.ts';
import type { FileCachingNote } from '../../../actors/file-caching/messages.ts';
import { sometimes, type World } from '../../../src/index.ts';

function noted(type: FileCachingNote['type']): (world: World) => boolean {
  return ({ notes }) => notes.some(({ note }) => note.type === type);
}

function waits(type: 'read' | 'lock'): (world: World) => boolean {
  return (world) =>
    world
      .all(copy)
      .some(({ context }) =>
        [...context.locks.values()].some(({ waiting }) => waiting.some((request) => request.type === type)),
      );
}

/** What a check must reach for the invariants to have been put to the test. */
export const coverage = {
  anywhere: [
    sometimes('a read waits for a writer', waits('read')),
    sometimes('a writer waits for a writer', waits('lock')),
    sometimes('a cache is flushed', (world) => world.all(copy).some((view) => view.matches('flushing'))),
    sometimes('a cache refuses a block in transit', noted('blockRefused')),
    sometimes('an acknowledgement waits for a write', ({ actors }) =>
      actors.some(({ state }) => state === 'draining'),
    ),
  ],
  /** These need a machine between a reader and the server. */
  enRoute: [
    sometimes('a read is intercepted', noted('intercepted')),
    sometimes('a block is cached en route', noted('cachedEnRoute')),
  ],
};
