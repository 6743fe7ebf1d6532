/**
 * Requests to migrate or checkpoint are taken in turn, each at its cost. One comes to nothing only if it repeats
 * another, its target is silent, or its process is tied or does not run there.
 */
import type { MigrationRequest } from '../../../actors/placement/messages.ts';
import type { Address } from '../../../src/index.ts';
import { toProbe, toShun, type Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { after } from './duties.ts';
import { answerMicros, lessTransfer } from './rules.ts';
import { entryOf, hostOf, roleOf, type Sight } from './sight.ts';

interface Desk {
  /** The first is under way. */
  readonly requests: MigrationRequest[];
  probing: boolean;
  /** The number of the dump that awaits its acknowledgement. */
  writing: number | undefined;
}
export type Desks = Map<Address, Desk>;

const claim = conduct.migrations;
const toLock = (pid: number): string => `lock process ${pid}`;
const toKill = (pid: number): string => `kill process ${pid}`;
const toWrite = (pid: number): string => `write the dump of process ${pid}`;
const toRestart = (pid: number, host: string): string => `have process ${pid} restarted on ${host}`;

function followDesk(desk: Desk, { from, to: self, event, sent }: Sight, audit: Audit): void {
  const { duties, declines, rules, ledger } = audit;
  const { requests } = desk;
  const host = hostOf(self);
  const next = (deed: string, costMicros?: number): void =>
    costMicros === undefined
      ? duties.impose(self, 'request', deed, claim)
      : duties.impose(self, 'request', deed, conduct.times, after(costMicros));
  const did = (deed: string): void => duties.discharge(self, 'request', deed, claim);
  const begin = (): void => {
    if (!requests[0]) return;
    const { pid, to, typedOn } = requests[0];
    next(to === host ? toLock(pid) : toProbe(to), typedOn === host ? undefined : rules.onCost);
  };
  const finish = (): void => {
    requests.shift();
    desk.probing = false;
    begin();
  };

  const [current] = requests;
  if (event.type === 'request') {
    const { pid, to, typedOn } = event;
    if (requests.some((other) => other.pid === pid)) declines.push({ by: self });
    else if (requests.push({ pid, to, typedOn }) === 1) begin();
  } else if (current) {
    const { pid, to, typedOn } = current;
    if (event.type === 'connected' && desk.probing && hostOf(from) === to) {
      desk.probing = false;
      next(toLock(pid));
    } else if (event.type === 'lockRefused') {
      const life = ledger.lives.get(pid);
      const runsHere = life?.status === 'running' && life.host === host;
      declines.push({ by: self, word: runsHere ? life.tie : undefined });
      if (runsHere && !life.tie)
        audit.refute(claim, `${host} refuses to dump process ${pid}, which runs there and has no tie`);
      finish();
    } else if (event.type === 'locked') next(toKill(pid));
    else if (event.type === 'killed') next(toWrite(pid), lessTransfer(rules.dumpprocCost));
    else if (event.type === 'dumpWritten' && event.pid === pid && event.number === desk.writing) {
      desk.writing = undefined;
      next(toRestart(pid, to), typedOn === to ? undefined : rules.onCost);
    }
  }

  for (const { to, event: deed } of sent) {
    if (deed.type === 'connect') {
      did(toProbe(hostOf(to)));
      desk.probing = true;
      next(toShun(hostOf(to)), answerMicros);
    } else if (deed.type === 'lock') did(toLock(deed.pid));
    else if (deed.type === 'sigdump') did(toKill(deed.pid));
    else if (deed.type === 'writeDump' && deed.number !== desk.writing) {
      did(toWrite(deed.pid));
      desk.writing = deed.number;
    } else if (deed.type === 'silent') {
      did(toShun(deed.host));
      declines.push({ by: self });
      finish();
    } else if (deed.type === 'restart' || deed.type === 'handOver') {
      if (deed.type === 'handOver' && deed.to === host)
        audit.refute(claim, `${self} sends process ${deed.pid} to its own machine`);
      did(toRestart(deed.pid, deed.type === 'restart' ? hostOf(to) : deed.to));
      finish();
    }
  }
}

export function judgeMigrations(desks: Desks, sight: Sight, audit: Audit): void {
  const { purpose, from, to, event, sent } = sight;
  if (event.type === 'lock' && sent.every((reply) => reply.to !== from))
    audit.refute(claim, `${to} neither grants nor refuses the lock of process ${event.pid}`);
  if (roleOf(to) !== 'migrate' && roleOf(to) !== 'checkpoint') return;
  if (purpose === 'stop') return void desks.delete(to);
  followDesk(
    entryOf(desks, to, () => ({ requests: [], probing: false, writing: undefined })),
    sight,
    audit,
  );
}
