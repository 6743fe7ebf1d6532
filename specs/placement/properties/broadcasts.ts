/** Each machine tells every table its true load, at its next turn after a change and not otherwise. */
import { isTooOften, type Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { within } from './duties.ts';
import { processorOf, readingsOf } from './processors.ts';
import { entryOf, hostOf, roleOf, type Sight } from './sight.ts';

/** By machine: the load that it last broadcast, and when it last did. */
export type Broadcasts = Map<string, { load: number; readonly atMicros: number[] }>;

export function judgeBroadcasts(broadcasts: Broadcasts, { purpose, to, sent }: Sight, audit: Audit): void {
  const role = roleOf(to);
  if ((role !== 'rld' && role !== 'cpu') || purpose === 'stop') return;
  const { rules, duties, world } = audit;
  const host = hostOf(to);
  const rld = `${host}.rld`;
  const last = entryOf(broadcasts, host, () => ({ load: 0, atMicros: [] }));
  const refute = (reason: string): void => audit.refute(conduct.broadcasts, `${host} ${reason}`);
  const told = sent.flatMap(({ to: table, event }) => (event.type === 'load' ? [{ table, ...event }] : []));
  const isTurn = role === 'rld' && purpose === 'timer';
  if (isTurn) duties.lift(rld, 'turn');

  if (told[0]) {
    const { load } = told[0];
    const readings = readingsOf(audit, host);
    const untold = rules.tables.find((table) =>
      told.every((one) => one.table !== table || one.load !== load || rules.hosts[one.machine] !== host),
    );
    if (!readings.includes(load)) refute(`has a load of ${readings[0]}, and broadcasts ${load}`);
    if (untold) refute(`does not tell ${untold} its load`);
    if (load === last.load) refute(`broadcasts ${load} again`);
    if (isTooOften(last.atMicros, world.now, rules.broadcastPeriod)) refute('broadcasts too often');
    last.load = load;
  } else if (isTurn && !readingsOf(audit, host).includes(last.load))
    refute(`no longer has a load of ${last.load}, and does not say so`);

  if (processorOf(audit, host).tasks.size !== last.load && !duties.has(rld, 'turn'))
    duties.impose(rld, 'turn', 'look at its load', conduct.broadcasts, within(rules.broadcastPeriod));
}
