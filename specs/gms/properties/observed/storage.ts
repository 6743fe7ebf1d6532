/** What reaches the disks, and what the file server makes of it. */
import type { PageId } from '../../../../actors/gms/pages.ts';
import type { Address } from '../../../../src/index.ts';
import { pageAt } from '../pages.ts';
import { sentOf, type Seen, type Sight } from './sight.ts';

export function watchDisk(
  { ledger: { onDisk }, peers, name, refute }: Sight,
  seen: Seen,
  host: Address,
): void {
  for (const { event } of seen.sent) {
    if (!('block' in event && 'version' in event)) continue;
    const page = pageAt(peers, host, event.block);
    const before = onDisk.get(page) ?? 0;
    if (event.version < before)
      refute('lostWrite', `${seen.to} had version ${before} of ${name(page)}, and now has ${event.version}`);
    onDisk.set(page, event.version);
  }
}

function cache({ ledger: { cached }, setup }: Sight, page: PageId): void {
  cached.delete(page);
  cached.add(page);
  for (const oldest of cached) {
    if (cached.size <= (setup.fileServerFrames ?? 0)) return;
    cached.delete(oldest);
  }
}

export function watchFileServer(sight: Sight, seen: Seen): void {
  const {
    ledger: { onDisk, cached, writes },
    name,
    refute,
  } = sight;
  const { event } = seen;
  if (seen.purpose === 'stop') cached.clear();
  if (event.type === 'fileWrite') writes.set(event.request, event.version);
  if (event.type === 'fileRead' && cached.has(event.page) && sentOf(seen, 'diskRead'))
    refute('cache', `the file server read ${name(event.page)} from disk, though it was used lately`);
  const answer = sentOf(seen, 'fileData') ?? sentOf(seen, 'fileWritten');
  if (!answer) return;
  const { page } = answer;
  const stored = onDisk.get(page) ?? 0;
  if (
    answer.type === 'fileData' ? answer.version !== stored : stored < (writes.get(answer.request) ?? Infinity)
  )
    refute(
      'lostWrite',
      `the file server's answer about ${name(page)} does not agree with version ${stored} on its disk`,
    );
  if (
    answer.type === 'fileData' &&
    (answer.cached !== (event.type === 'fileRead') || (answer.cached && !cached.has(page)))
  )
    refute('cache', `the file server is wrong about having ${name(page)} in its cache`);
  cache(sight, page);
}
