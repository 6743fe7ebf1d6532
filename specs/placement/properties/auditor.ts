/**
 * The checker may hold any timer back, so the clock alone never shows that a deed is overdue. But an entry of the
 * timeline is played only after all that was due before it. The auditor does nothing but receive such entries.
 */
import { setup } from 'xstate';
import { actor, type System } from '../../../src/index.ts';

const auditor = setup({ types: {} as { events: { type: 'audit'; atMicros: number } } }).createMachine({
  id: 'auditor',
  on: { audit: {} },
});

const address = 'users.auditor';
const lastAuditMicros = 1200e6;
/** Most happens early in a run. */
const growth = 1.5;

export function withAudits(system: System, firstMicros: number): System {
  const timeline = [...(system.timeline ?? [])];
  // A slow actor keeps no deadline.
  if (timeline.some(({ fault }) => fault.kind === 'slow')) return system;
  for (
    let atMicros = Math.ceil(firstMicros);
    atMicros <= lastAuditMicros;
    atMicros = Math.ceil(atMicros * growth)
  ) {
    const event = { type: 'audit', atMicros };
    timeline.push({ atMicros, fault: { kind: 'send', to: address, event } });
  }
  return { ...system, actors: { ...system.actors, [address]: actor(auditor, { host: 'users' }) }, timeline };
}
