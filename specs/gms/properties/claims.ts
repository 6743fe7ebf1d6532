/** The names of the invariants that the reference model judges. A search judges the first seven by the machines' notes. */
export const claims = {
  clean: 'only clean pages are in global memory',
  weights: 'epochs approximate LRU: weights count the M oldest pages',
  oldest: 'epochs approximate LRU: a node replaces its oldest page',
  placement: 'epochs approximate LRU: pages go by MinAge and the weights',
  drops: 'epochs approximate LRU: no page is dropped without cause',
  stale: 'no read of a private page is stale',
  lostWrite: 'no write that reached disk is lost',

  share: 'epochs approximate LRU: discards are among the M oldest',
  sizes: 'epochs approximate LRU: M and T follow the idle memory',
  endings: 'epochs approximate LRU: an epoch ends just when it is due',
  references: 'every reference is made, from the pages that its node was given',
  writeBack: 'just the written pages are written back',
  freeList: 'a node keeps its free list',
  fetched: "a page in the cluster's memory is fetched from there",
  permission: 'no global copy is made while another may exist',
  policy: 'pages go where their policy says',
  results: 'results count what happened',
  cache: 'the file server answers each request, and caches the pages used last',
  views: 'a view is issued for a change, and lists those that answered',
} as const;

export type Claim = keyof typeof claims;

/** A run in a summary holds at most this share of the pages before it. */
export const summaryError = 1 / 16;
