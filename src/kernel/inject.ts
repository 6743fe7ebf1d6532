import type { AnyEventObject } from 'xstate';
import { InputError } from '../errors.ts';
import { declaredKind, type Actor } from './actor.ts';
import { seal } from './envelope.ts';
import { describeFault } from './fault-text.ts';
import type { Fault } from './faults.ts';
import type { Scheduler } from './scheduler.ts';

function actorsOf(scheduler: Scheduler, host: string): readonly Actor[] {
  const actors = scheduler.hosts.get(host);
  if (actors) return actors;
  const hosts = [...scheduler.hosts.keys()];
  const known = hosts.slice(0, 12).join(', ') + (hosts.length > 12 ? ', …' : '');
  throw new InputError(`there is no host ${JSON.stringify(host)}; the hosts are ${known}`);
}

function command(scheduler: Scheduler, to: Actor, event: AnyEventObject): void {
  const kind = declaredKind(to.chart, 'the scenario', to.address, event.type);
  scheduler.owe(seal(scheduler.agenda.serial++, 'message', to, to, kind, event));
}

export function startHost(scheduler: Scheduler, host: string): void {
  for (const actor of actorsOf(scheduler, host)) {
    if (actor.up) continue;
    actor.up = true;
    if (actor.spec.awaited) scheduler.unfinished++;
    const { start } = actor.chart;
    scheduler.owe(seal(scheduler.agenda.serial++, 'start', actor, actor, start, { type: start.type }));
  }
}

/** All is lost but what each actor's `recover` keeps. Messages already on the network travel on. */
export function stopHost(scheduler: Scheduler, host: string): void {
  const { agenda, network, metrics } = scheduler;
  for (const actor of actorsOf(scheduler, host)) {
    if (!actor.up) continue;
    if (actor.spec.awaited && !actor.done) scheduler.unfinished--;
    actor.up = actor.leaving = false;
    if (actor.spec.recover) actor.input = actor.spec.recover(actor.context);
    actor.place = actor.chart.unstarted;
    actor.context = actor.chart.initialContext(actor.address, actor.input);
    actor.timers.clear();
    network.loseQueueOf(actor);
    metrics.dropLevels(actor.index);
  }
  for (const timer of agenda.entries.filter(({ purpose, to }) => purpose === 'timer' && !to.up))
    agenda.remove(timer);
}

/** Refuses a fault that names what does not exist, before any of it takes effect. */
export function validateFault(scheduler: Scheduler, fault: Fault): void {
  const demand = (holds: boolean, rule: string): void => {
    if (!holds) throw new InputError(`${describeFault(fault)}: ${rule}`);
  };
  if ('host' in fault) actorsOf(scheduler, fault.host);
  else if ('micros' in fault)
    demand(fault.micros >= 0 && fault.micros < Infinity, 'the time must be 0 or more');
  else if ('probability' in fault)
    demand(fault.probability >= 0 && fault.probability <= 1, 'a probability is 0 to 1');
  else if (fault.kind === 'slow') {
    scheduler.actorAt(fault.actor);
    demand(fault.factor > 0 && fault.factor < Infinity, 'the factor must be above 0');
  } else if (fault.kind === 'send') {
    const { chart } = scheduler.actorAt(fault.to);
    demand(!!chart.kindOf(fault.event.type), `its machine declares only ${chart.declared.join(', ')}`);
  } else for (const host of [...(fault.from ?? []), ...(fault.to ?? [])]) actorsOf(scheduler, host);
}

export function inject(scheduler: Scheduler, fault: Fault): void {
  switch (fault.kind) {
    case 'crash':
      return stopHost(scheduler, fault.host);
    case 'restart':
    case 'join':
      // A host that went on leaving would end up down, against the last word on it.
      if (actorsOf(scheduler, fault.host).some(({ leaving }) => leaving)) stopHost(scheduler, fault.host);
      return startHost(scheduler, fault.host);
    case 'leave': {
      const listeners = actorsOf(scheduler, fault.host).filter(({ chart }) => chart.kindOf('leave'));
      for (const actor of listeners) {
        actor.leaving = actor.up;
        command(scheduler, actor, { type: 'leave' });
      }
      if (listeners.length === 0) stopHost(scheduler, fault.host);
      return;
    }
    case 'slow':
      scheduler.actorAt(fault.actor).slowness = fault.factor;
      return;
    case 'send':
      return command(scheduler, scheduler.actorAt(fault.to), fault.event);
    default:
      return scheduler.network.apply(fault);
  }
}
