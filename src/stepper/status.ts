import { messageOf } from '../errors.ts';
import type { Step } from '../kernel/moves.ts';
import type { Property } from '../kernel/properties.ts';
import type { Simulation } from '../kernel/simulation.ts';

export interface PropertyStatus {
  readonly name: string;
  readonly kind: Property['kind'];
  /** An invariant holds, is violated by this step, or was by an earlier one. A goal is met now, or unmet. */
  readonly status: 'holds' | 'violated' | 'violated earlier' | 'met' | 'unmet';
  readonly reason?: string;
}

/** @internal */
export function statusOf(
  property: Property,
  step: Step,
  { world, audit }: Pick<Simulation, 'world' | 'audit'>,
  firstBroken = Infinity,
): PropertyStatus {
  const { name, kind } = property;
  if (property.kind === 'always' || property.kind === 'monitor' || property.kind === 'observer') {
    const violation = step.violations.find((broken) => broken.property === name);
    if (violation) return { name, kind, status: 'violated', reason: violation.reason };
    return firstBroken < step.index
      ? { name, kind, status: 'violated earlier', reason: `first at step ${firstBroken}` }
      : { name, kind, status: 'holds' };
  }
  try {
    const verdict = audit.verdict(property, property.test(world));
    if (typeof verdict === 'string') return { name, kind, status: 'unmet', reason: verdict };
    return { name, kind, status: verdict ? 'met' : 'unmet' };
  } catch (error) {
    return { name, kind, status: 'unmet', reason: `it threw: ${messageOf(error)}` };
  }
}
