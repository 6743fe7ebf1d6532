import { copy } from './copy.ts';
import { violation, type Property, type Verdict, type Violation } from './properties.ts';
import { nameOfProperty, type Audit } from './rules/audit.ts';
import { notData, refusal } from './rules/breaches.ts';
import { preview } from './values.ts';
import { keeperOf, observe, observes, watchersOf } from './watchers.ts';
import type { Handling, World } from './world.ts';

const none: readonly Violation[] = [];

export function copyOfMemory(monitor: Property, memory: unknown): unknown {
  if (memory !== undefined && Object(memory) !== memory)
    throw refusal('fixedMemory', nameOfProperty(monitor), `has ${preview(memory)} as its memory`);
  try {
    return copy(memory);
  } catch (error) {
    throw notData(error, nameOfProperty(monitor), 'holds', ['its memory', memory]);
  }
}

/** The properties that are judged after every step of one run, and what its monitors remember. */
export class Invariants {
  readonly properties: readonly Property[];
  /** By the property's index. */
  memories: unknown[];
  /** Whether any wants the step's handlings. */
  readonly observes: boolean;
  private readonly listed: readonly Property[];

  constructor(properties: readonly Property[] = []) {
    const watchers: readonly Property[] = watchersOf(properties);
    this.listed = properties;
    this.observes = properties.some(observes);
    this.properties = properties.filter((each) => each.kind === 'always' || watchers.includes(each));
    this.memories = this.properties.map((each) =>
      'memory' in each ? copyOfMemory(each, each.memory) : undefined,
    );
  }

  memoryOf(monitor: Property): unknown {
    return this.memories[this.properties.indexOf(keeperOf(monitor, this.listed))];
  }

  copyOfMemories(): unknown[] {
    return this.properties.map((property, index) => copyOfMemory(property, this.memories[index]));
  }

  /** Those that the last step broke. Monitors update their memories in place. */
  judge(world: World, audit: Audit, handlings: readonly Handling[]): readonly Violation[] {
    const { properties, memories } = this;
    const { notes } = world;
    let violations = none;
    for (let index = 0; index < properties.length; index++) {
      const property = properties[index] as Property;
      let verdict: Verdict = true;
      if (property.kind === 'observer') {
        if (handlings.length === 0) continue;
        const refuted = observe(property, this.listed, { handlings, world, audit }, memories[index]);
        if (refuted.length > 0) violations = [...violations, ...refuted];
        audit.remembered(property, memories[index]);
      } else if (property.kind !== 'monitor') verdict = audit.verdict(property, property.test(world));
      else {
        for (const note of notes) {
          const next = audit.verdict(property, property.test(note, world, memories[index]));
          if (verdict === true) verdict = next;
        }
        if (notes.length > 0) audit.remembered(property, memories[index]);
      }
      if (verdict !== true) violations = [...violations, violation(property, verdict)];
    }
    return violations;
  }
}
