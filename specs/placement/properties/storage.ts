/** The file server answers each request after three files' worth of its disk, and a read with the latest dump. */
import { fileServer } from '../../../actors/placement/file-server.ts';
import type { Dump } from '../../../actors/placement/process.ts';
import type { Address } from '../../../src/index.ts';
import type { Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { entryOf, roleOf, type Sight } from './sight.ts';

export interface Storage {
  /** By process: every dump that was sent, oldest first. */
  readonly made: Map<number, { readonly number: number; readonly text: string }[]>;
  /** By process: the place in that list of the latest that has reached the disk. */
  readonly stored: Map<number, number>;
  readonly unanswered: Set<string>;
  /** What the disk has done since the last answer. */
  transfers: string[];
  diskQueue: number;
}

const claim = conduct.storage;
const files = 3;
const textOf = (dump: Dump | undefined): string | undefined => dump && JSON.stringify(dump);
const onDisk = (pid: number, { world }: Audit): Dump | undefined =>
  world.actor('server', fileServer).context.dumps.get(pid);
const nameOf = (client: Address, { pid, number }: { pid: number; number: number }): string =>
  `${client} about dump ${number} of process ${pid}`;

function followServer(storage: Storage, { purpose, from, event, sent }: Sight, audit: Audit): void {
  const { made, stored, unanswered } = storage;
  if (purpose === 'stop') {
    unanswered.clear();
    Object.assign(storage, { transfers: [], diskQueue: 0 });
  } else if (event.type === 'writeDump' || event.type === 'readDump') unanswered.add(nameOf(from, event));
  else if (event.type === 'diskWriteDone' || event.type === 'diskReadDone') {
    storage.diskQueue--;
    storage.transfers.push(event.type);
  } else if (event.type === 'removeDump') {
    stored.delete(event.pid);
    if (audit.ledger.lives.has(event.pid))
      audit.refute(claim, `the dump of process ${event.pid} is removed too soon`);
    else if (onDisk(event.pid, audit)) audit.refute(claim, `the dump of process ${event.pid} is not removed`);
  }

  for (const { to, event: deed } of sent) {
    if (deed.type === 'diskWrite' || deed.type === 'diskRead') storage.diskQueue++;
    if (deed.type !== 'dumpWritten' && deed.type !== 'dumpRead') continue;
    const [done, verb] =
      deed.type === 'dumpRead' ? ['diskReadDone', 'reading'] : ['diskWriteDone', 'writing'];
    const count = storage.transfers.splice(0).filter((type) => type === done).length;
    if (count !== files)
      audit.refute(claim, `the server answers ${nameOf(to, deed)} after ${verb} ${count} files`);
    unanswered.delete(nameOf(to, deed));
    const dumps = made.get(deed.pid) ?? [];
    if (deed.type === 'dumpWritten') {
      const place = dumps.findLastIndex(({ number }) => number === deed.number);
      stored.set(deed.pid, Math.max(place, stored.get(deed.pid) ?? -1));
    }
    const latest = dumps[stored.get(deed.pid) ?? -1]?.text;
    if (textOf(deed.type === 'dumpRead' ? deed.dump : onDisk(deed.pid, audit)) !== latest)
      audit.refute(claim, `the server answers ${nameOf(to, deed)} without the latest dump`);
  }
  const [forgotten] = storage.diskQueue === 0 ? unanswered : [];
  if (forgotten) audit.refute(claim, `the server is idle, and has not answered ${forgotten}`);
}

export function judgeStorage(storage: Storage, sight: Sight, audit: Audit): void {
  const { to, event, sent } = sight;
  if (to === 'server') return followServer(storage, sight, audit);
  for (const { event: deed } of sent) {
    if (deed.type !== 'writeDump') continue;
    const dumps = entryOf(storage.made, deed.pid, () => []);
    const text = JSON.stringify(deed.dump);
    if (dumps.at(-1)?.text !== text) dumps.push({ number: deed.number, text });
  }
  const exitsDumped = event.type === 'ran' && roleOf(to) === 'kernel' && storage.made.has(event.task);
  if (exitsDumped && !sent.some(({ event: deed }) => deed.type === 'removeDump' && deed.pid === event.task))
    audit.refute(claim, `process ${event.task} exits, and leaves its dump behind`);
}
