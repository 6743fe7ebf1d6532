/** What becomes of processes. These need no clock and little history, so searches and timed runs judge them too. */
export const safety = {
  onePlace: 'a process runs in at most one place',
  notEarly: 'no process runs before it arrives',
  work: 'work is conserved',
  dumpsKept: 'a crash loses no dumped process',
  files: 'a restarted process has its files open at their offsets',
  tied: 'a process with a pipe, a socket or children stays put',
  destination: 'a process goes where it is sent',
} as const;

/** What the daemons decide, and when. Only an audited run judges these. */
export const conduct = {
  sharing: 'no process gets more than its share of a processor',
  broadcasts: 'a load that has changed is broadcast once a period',
  advice: 'advice names the least loaded machine, as last heard',
  ties: 'ties for the least load are broken at random',
  placing: 'lsh starts a new process where the advice says',
  balancing: 'bal moves a hog once a period, if the load is high',
  checkpoints: 'a process is checkpointed as often as is set',
  commands: 'a command asks for what was typed',
  migrations: 'a request to migrate is carried out, unless it cannot be',
  declines: 'a request that comes to nothing is declined with a reason',
  restarts: 'a restart waits for the dump that it asked for',
  storage: 'the file server keeps the latest dump on its disk',
  retries: 'a process or a dump is sent until it is acknowledged',
  times: 'arrivals, starts and migrations take the times that are set',
  results: 'results count what happened',
} as const;

export type Claim = (typeof safety)[keyof typeof safety] | (typeof conduct)[keyof typeof conduct];
