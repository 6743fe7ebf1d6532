/** What the reference model promises. */
export const claims = {
  arrivals: 'a process starts when it has arrived and there is room',
  jobs: 'a process opens its file, makes its accesses in order, and closes it',
  strategy: 'a machine caches as its strategy says',
  listings: "the server tells the truth about a file's users and caches",
  announcements: 'a change is announced only to users',
  changes: 'a change waits until every user has acknowledged it',
  acknowledgements: 'an acknowledgement waits for just the older writes',
  writes: 'a write locks and updates every copy',
  writeCost: 'a write takes five messages for each listed copy',
  locks: 'a lock holds off readers, and at the server writers',
  waits: 'only a lock makes a request wait',
  hits: 'the first copy that has the block answers',
  routes: 'a read takes a shortest path, there and back',
  fills: 'a cache keeps just the blocks that it expects or that are written',
  frames: 'a broadcast takes one frame',
  results: 'results count what happened',
} as const;

export type Claim = (typeof claims)[keyof typeof claims];
