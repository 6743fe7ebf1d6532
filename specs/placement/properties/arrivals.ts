/** The next process of the workload is let in when its time comes. The ledger sees to it that none is early. */
import type { Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { within } from './duties.ts';
import type { Sight } from './sight.ts';

export function judgeArrivals({ purpose, to }: Sight, { ledger, duties, world }: Audit): void {
  if (to !== 'users' || purpose === 'stop') return;
  const [next] = ledger.upcoming;
  if (!next) return duties.lift(to, 'arrival');
  const waitMicros = Math.max(0, next.atMicros - world.now);
  duties.impose(to, 'arrival', `let in process ${ledger.arrived + 1}`, conduct.times, within(waitMicros));
}
