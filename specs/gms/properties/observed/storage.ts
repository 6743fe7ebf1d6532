/** What reaches the disks, and what the file server makes of it. */
import type { FileRequest } from '../../../../actors/gms/messages.ts';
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

function judgeRequest(
  { ledger: { cached, requests }, name, refute }: Sight,
  seen: Seen,
  event: FileRequest,
): void {
  const { page, request } = event;
  if (seen.sent.length === 0 && !requests.has(request))
    refute('cache', `the file server ignored a new request for ${name(page)}`);
  if (cached.has(page) && sentOf(seen, 'diskRead'))
    refute('cache', `the file server read ${name(page)} from disk, though it was used lately`);
  requests.set(request, { client: seen.from, version: 'version' in event ? event.version : 0 });
}

export function watchFileServer(sight: Sight, seen: Seen): void {
  const {
    ledger: { onDisk, cached, requests },
    name,
    refute,
  } = sight;
  const { event } = seen;
  if (seen.purpose === 'stop') for (const lost of [cached, requests]) lost.clear();
  if (event.type === 'fileRead' || event.type === 'fileWrite') judgeRequest(sight, seen, event);
  const answer = sentOf(seen, 'fileData') ?? sentOf(seen, 'fileWritten');
  if (!answer) {
    if ('block' in event) refute('cache', 'the file server told nobody that its disk was done');
    return;
  }
  const { page, request } = answer;
  const asked = requests.get(request);
  const stored = onDisk.get(page) ?? 0;
  requests.delete(request);
  if (answer.type === 'fileData' ? answer.version !== stored : stored < (asked?.version ?? 0))
    refute(
      'lostWrite',
      `the file server's answer about ${name(page)} does not agree with version ${stored} on its disk`,
    );
  if (seen.sent.every(({ to }) => to !== asked?.client))
    refute('cache', `the file server sent its answer about ${name(page)} astray`);
  if (
    answer.type === 'fileData' &&
    (answer.cached !== (event.type === 'fileRead') || (answer.cached && !cached.has(page)))
  )
    refute('cache', `the file server is wrong about having ${name(page)} in its cache`);
  cache(sight, page);
}
