/** Causes that several claims share. The table of fixed caches in `caching-ring` shows the first two. */
export const reasons = {
  firstCache:
    'At low ratios the rule still allows one cache, since m counts only the machines that have the file open ' +
    "at that moment. All the others write too, and the server's own writes become remote. That costs more " +
    'than the reads of one machine gain, also when the cache is fixed and never flushed.',
  slowestCopy:
    'The rule charges a write for each copy, but a write goes to all copies at once and waits only for the ' +
    'slowest. In the table of fixed caches no choice of machines beats both none and all, however m and n ' +
    'are counted. Flushed caches add to the loss, as they start empty again. Why the thesis found otherwise ' +
    'is not established.',
  oneFile:
    'One file behaves like five. The one cache adds five frames to nearly every write, and saves two on the ' +
    'reads of one machine. Why the thesis found an exception is not established.',
  serverDisk:
    "The server's disk is at most 83% busy (15 machines × 2.75 accesses a second × 20 ms), and with few " +
    'caches no queue is busier. Responses are long, but stay under 2 s. What more loaded the system in the ' +
    'thesis is not established.',
} as const;
