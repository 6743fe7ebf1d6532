/** A process restarts, at the set cost, from the answer to the read that was made for it and from no other. */
import type { Address } from '../../../src/index.ts';
import type { Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { after } from './duties.ts';
import { lessTransfer } from './rules.ts';
import { roleOf, type Sight } from './sight.ts';

/** The read that each `restart` awaits. */
export type Reads = Map<Address, { readonly pid: number; readonly number: number }>;

const claim = conduct.restarts;
const toResume = (pid: number): string => `resume process ${pid}`;
const toRerun = (pid: number): string => `run process ${pid} from its beginning`;

export function judgeRestarts(reads: Reads, { purpose, to, event, sent }: Sight, audit: Audit): void {
  if (roleOf(to) !== 'restart') return;
  if (purpose === 'stop') return void reads.delete(to);
  const { duties, rules } = audit;
  const read = reads.get(to);
  if (event.type === 'dumpRead' && event.pid === read?.pid && event.number === read.number) {
    reads.delete(to);
    if (!event.dump) duties.impose(to, 'dump', toRerun(read.pid), claim);
    else duties.impose(to, 'dump', toResume(read.pid), conduct.times, after(lessTransfer(rules.restartCost)));
  }
  for (const { event: deed } of sent) {
    if (deed.type === 'readDump') reads.set(to, { pid: deed.pid, number: deed.number });
    if (deed.type === 'restProc') duties.discharge(to, 'dump', toResume(deed.pid), claim);
    if (deed.type === 'exec') duties.discharge(to, 'dump', toRerun(deed.pid), claim);
  }
}
