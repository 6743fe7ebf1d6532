import { InputError } from '../errors.ts';
import { describeFault } from './fault-text.ts';
import { neededFields, type Fault } from './faults.ts';
import type { Roster } from './roster.ts';
import type { Scheduler } from './scheduler.ts';
import { requireKnown } from './validate.ts';

/** Refuses a fault that names what does not exist, before any of it takes effect. */
export function validateFault(roster: Roster, fault: Fault): void {
  requireKnown('a fault', [fault.kind], Object.keys(neededFields));
  const demand = (holds: boolean, rule: string): void => {
    if (!holds) throw new InputError(`${describeFault(fault)}: ${rule}`);
  };
  if (fault.kind === 'skew') demand(Number.isFinite(fault.offsetMicros), 'offsetMicros must be a number');
  if ('host' in fault) roster.actorsOf(fault.host);
  else if ('micros' in fault)
    demand(fault.micros >= 0 && fault.micros < Infinity, 'the time must be 0 or more');
  else if ('probability' in fault)
    demand(fault.probability >= 0 && fault.probability <= 1, 'a probability is 0 to 1');
  else if (fault.kind === 'slow') {
    roster.actorAt(fault.actor);
    demand(fault.factor > 0 && fault.factor < Infinity, 'the factor must be above 0');
  } else if (fault.kind === 'send') {
    const { chart, address } = roster.actorAt(fault.to);
    demand(
      address !== fault.to || !!chart.kindOf(fault.event.type),
      `its machine declares only ${chart.declared.join(', ')}`,
    );
  } else for (const host of [...(fault.from ?? []), ...(fault.to ?? [])]) roster.actorsOf(host);
}

export function inject(scheduler: Scheduler, fault: Fault): void {
  if (fault.kind === 'skew')
    for (const actor of scheduler.roster.actorsOf(fault.host)) actor.skewMicros = fault.offsetMicros;
  else if ('host' in fault) scheduler.suffer(fault.kind, fault.host);
  else if (fault.kind === 'slow') scheduler.actorAt(fault.actor).slowness = fault.factor;
  else if (fault.kind === 'send') scheduler.command(scheduler.actorAt(fault.to), fault.event, fault.to);
  else scheduler.network.apply(fault);
}
