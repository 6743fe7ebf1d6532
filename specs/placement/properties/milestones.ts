/** When a running process becomes a hog, and when its checkpoint falls due. Neither may pass unnoticed. */
import { toRequest, type Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { hostOf, roleOf, type Sight } from './sight.ts';

/** By process. Each figure is the work that it has done at that point. */
export type Milestones = Map<number, { hogMicros: number; isHog: boolean; checkpointMicros: number }>;

export function judgeMilestones(milestones: Milestones, { to, event, sent }: Sight, audit: Audit): void {
  const { rules, duties, ledger } = audit;
  if (roleOf(to) === 'kernel')
    for (const { to: desk, event: deed } of sent)
      if (deed.type === 'request')
        duties.discharge(to, 'checkpoint', toRequest(desk, deed), conduct.checkpoints);

  const life = event.type === 'adopt' && ledger.lives.get(event.process.pid);
  if (life) {
    const hogMicros =
      life.tie || rules.balanceAboveLoad === Infinity ? Infinity : life.doneMicros + rules.hog;
    milestones.set(event.process.pid, { hogMicros, isHog: false, checkpointMicros: Infinity });
  }
  if (roleOf(to) !== 'cpu') return;

  const host = hostOf(to);
  for (const report of [event, ...sent.map((message) => message.event)]) {
    if (!('task' in report) || report.type === 'stop') continue;
    const pid = report.task;
    const [next, life] = [milestones.get(pid), ledger.lives.get(pid)];
    if (!next || !life) continue;
    if (report.type === 'run') {
      next.isHog = life.doneMicros >= next.hogMicros;
      next.checkpointMicros = life.tie ? Infinity : life.doneMicros + (rules.checkpointEvery ?? Infinity);
      continue;
    }
    const doneMicros = life.demandMicros - (report.type === 'ran' ? 0 : report.remainingMicros);
    if (!next.isHog && doneMicros > Math.ceil(next.hogMicros))
      audit.refute(conduct.balancing, `process ${pid} has become a hog unnoticed`);
    if (doneMicros > Math.ceil(next.checkpointMicros))
      audit.refute(conduct.checkpoints, `process ${pid} has run past its checkpoint`);
    if (report.type !== 'alarm') continue;
    next.isHog = doneMicros >= next.hogMicros;
    if (doneMicros < next.checkpointMicros) continue;
    next.checkpointMicros = Infinity;
    const deed = toRequest(`${host}.checkpoint`, { pid, to: host, typedOn: host });
    duties.impose(`${host}.kernel`, 'checkpoint', deed, conduct.checkpoints);
  }
}
