import { memory } from '../../actors/numa/memory.ts';
import type { Placement, placements } from '../../actors/numa/placement.ts';
import type { Property, TimedFault } from '../../src/index.ts';
import type { Variant } from '../variant.ts';
import { modelledProperties } from './properties.ts';
import type { Blueprint, Machines } from './system.ts';

/** The reference model of a system. It leaves to a variant the two decisions that are a user's to replace. */
export function propertiesOf(
  blueprint: Blueprint,
  { placement, timeline = [] }: { placement: keyof typeof placements; timeline?: readonly TimedFault[] },
  { machines, policy }: Pick<Variant<Machines, Placement>, 'machines' | 'policy'>,
): Property[] {
  const thresholdOf = ({ implementations }: typeof memory): unknown =>
    implementations.guards.reachesThreshold;
  return modelledProperties({
    ...blueprint,
    placement: policy ? undefined : placement,
    punctual: !timeline.some(({ fault }) => fault.kind === 'slow' && /^n\d+$/.test(fault.actor)),
    ownThreshold: thresholdOf(machines?.memory ?? memory) !== thresholdOf(memory),
  });
}
