/** When a machine creates or flushes a cache. */
import { claims } from './claims.ts';
import { siteOf, type Court, type Process, type SeenOfFile, type Site } from './facts.ts';

/** An estimate this close to m + n may fall on either side, by rounding. */
const rounding = 1e-9;

export function rememberJob({ machine, job }: Process, { facts, settings }: Court): void {
  const { history } = siteOf(facts, machine, job.file);
  const fading = Math.E ** (-job.accesses.length / settings.memory);
  history.reads *= fading;
  history.writes *= fading;
  for (const { kind } of job.accesses) history[kind === 'read' ? 'reads' : 'writes']++;
}

/** Undefined where either choice is right. */
function shouldCache({ job, users }: Process, site: Site, { settings }: Court): boolean | undefined {
  switch (settings.strategy) {
    case 'never':
      return false;
    case 'always':
      return true;
    case 'adaptive':
      return site.copy === 'cache' ? job.ratio >= users : job.ratio > users;
    case 'estimated': {
      const margin = site.history.reads / site.history.writes - users;
      return Math.abs(margin) < rounding ? undefined : margin > 0;
    }
    default:
      return undefined;
  }
}

export function judgeDecision({ self, machine, file, from, event, sent }: SeenOfFile, court: Court): void {
  const { facts, refute } = court;
  const site = siteOf(facts, machine, file);
  const opener = event.type === 'decide' ? facts.processes.get(from) : undefined;
  const [cached, free] = [site.copy === 'cache', site.copy === 'cache' || site.copy === 'none'];
  const wanted = opener && free ? shouldCache(opener, site, court) : undefined;
  let caching = cached;
  if (opener) opener.stage = 'running';

  for (const { event: change } of sent) {
    if (change.type !== 'change') continue;
    if (!opener || !free || change.caching === caching)
      refute(claims.strategy, `${self} asks to ${change.caching ? 'cache' : 'flush'} with nothing to decide`);
    ({ caching } = change);
    site.copy = caching ? 'creating' : 'flushing';
    site.blocks.clear();
    site.expected.clear();
    if (opener) opener.stage = 'changing';
  }
  if (opener && wanted !== undefined && caching !== wanted)
    refute(
      claims.strategy,
      `${self} is to have ${caching ? 'a' : 'no'} cache, against the strategy ${court.settings.strategy} ` +
        `with m + n = ${opener.users}`,
    );

  if (event.type !== 'acknowledged') return;
  if (site.copy === 'creating') site.copy = 'cache';
  if (site.copy === 'flushing') site.copy = 'none';
  for (const process of facts.processes.values())
    if (process.stage === 'changing' && process.machine === machine && process.job.file === file)
      process.stage = 'running';
}
