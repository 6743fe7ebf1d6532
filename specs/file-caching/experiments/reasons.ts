/** Causes that several claims share. The tables of `caching-ring` show the first two, and `caching-tree` the last. */
export const reasons = {
  firstCache:
    'At low ratios the rule still allows one cache, since m counts only the machines that have the file open ' +
    "at that moment. All the others write too, and the server's own writes become remote. That costs more " +
    "than the reads of one machine gain, also when the cache is fixed, and also in the thesis's own cost model.",
  slowestCopy:
    'A write goes to all copies at once and waits only for the slowest (4.5.2), so the first caches bring most ' +
    'of the cost and only their share of the gain. No choice of machines beats both none and all, as the table ' +
    'of fixed caches shows, and counting no idle caches does not help. The cost model, which has no queues or ' +
    'flushes, gives the same order. There the rule wins only if a write pays for each link from copy to copy, ' +
    'which 4.5.2 rules out, and then only from α = 2 to 3, by about 8% at most.',
  oneFile:
    'One file behaves like five. The one cache adds five frames to the writes of four machines, and saves two ' +
    'on the reads of one, so it saves frames only above α = 10. The thesis describes nothing that would make ' +
    'one file an exception.',
  serverDisk:
    "The server's disk is at most 83% busy (15 machines × 2.75 accesses a second × 20 ms), so responses are " +
    'long, but stay under 2 s. With 18% more work for the disk, as if an open took a disk access, never ' +
    'caching is overwhelmed at α = 0.5 and at 16, and the rule at 0.5. The thesis names no such cost.',
} as const;
