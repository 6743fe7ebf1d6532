/** While a machine has a hog and a high load, `bal` asks for advice once a period, and follows it. */
import { isTooOften, toRequest, type Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { within } from './duties.ts';
import type { Milestones } from './milestones.ts';
import { processorOf, readingsOf } from './processors.ts';
import { destinationOn } from './rules.ts';
import { entryOf, hostOf, roleOf, type Sight } from './sight.ts';

/** By machine: its last turns, and the hog of the latest if no process has come or gone since. */
export type Balancing = Map<string, { readonly turnsMicros: number[]; asked: number | undefined }>;

const claim = conduct.balancing;

export function judgeBalancing(
  balancing: Balancing,
  milestones: Milestones,
  { purpose, to, event, sent }: Sight,
  audit: Audit,
): void {
  const role = roleOf(to);
  if (role !== 'bal' && role !== 'cpu') return;
  const { rules, duties, world } = audit;
  const host = hostOf(to);
  const bal = `${host}.bal`;
  const turns = entryOf(balancing, host, () => ({ turnsMicros: [], asked: undefined }));
  const { tasks } = processorOf(audit, host);
  const hogs = [...tasks.keys()].filter((pid) => milestones.get(pid)?.isHog);
  if (role === 'cpu' || event.type === 'calm') turns.asked = undefined;
  if (purpose === 'stop') return;

  if (event.type === 'advice') {
    const chose = sent.some((message) => message.event.type === 'request');
    const target = destinationOn(event, rules, 'bal', chose);
    // Advice that events have overtaken may be followed or not.
    if (target !== undefined && hogs.includes(event.tag) && (chose || turns.asked === event.tag))
      duties.impose(
        bal,
        'advice',
        toRequest(`${host}.migrate`, { pid: event.tag, to: target, typedOn: host }),
        claim,
      );
  }
  for (const { to: desk, event: deed } of sent) {
    if (deed.type === 'request') duties.discharge(bal, 'advice', toRequest(desk, deed), claim);
    if (deed.type !== 'consult') continue;
    if (!hogs.includes(deed.tag)) audit.refute(claim, `${bal} takes process ${deed.tag} for a hog`);
    if (isTooOften(turns.turnsMicros, world.now, rules.balancePeriod))
      audit.refute(claim, `${bal} takes its turns too often`);
    turns.asked = deed.tag;
    duties.lift(bal, 'turn');
  }

  if (
    hogs.length === 0 ||
    Math.max(tasks.size, Math.min(...readingsOf(audit, host))) <= rules.balanceAboveLoad
  )
    duties.lift(bal, 'turn');
  else if (!duties.has(bal, 'turn'))
    duties.impose(bal, 'turn', 'ask where a hog should go', claim, within(rules.balancePeriod));
}
