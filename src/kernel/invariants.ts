import { copy } from './copy.ts';
import { violation, type Property, type Verdict, type Violation } from './properties.ts';
import { nameOfProperty, type Audit } from './rules/audit.ts';
import { notData, refusal } from './rules/breaches.ts';
import { preview } from './values.ts';
import type { World } from './world.ts';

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

  constructor(properties: readonly Property[] = []) {
    this.properties = properties.filter(({ kind }) => kind === 'always' || kind === 'monitor');
    this.memories = this.properties.map((each) =>
      each.kind === 'monitor' ? copyOfMemory(each, each.memory) : undefined,
    );
  }

  memoryOf(monitor: Property): unknown {
    return this.memories[this.properties.indexOf(monitor)];
  }

  copyOfMemories(): unknown[] {
    return this.properties.map((property, index) => copyOfMemory(property, this.memories[index]));
  }

  /** Those that the last step broke. Monitors update their memories in place. */
  judge(world: World, audit: Audit): readonly Violation[] {
    const { properties, memories } = this;
    const { notes } = world;
    let violations = none;
    for (let index = 0; index < properties.length; index++) {
      const property = properties[index] as Property;
      let verdict: Verdict = true;
      if (property.kind !== 'monitor') verdict = audit.verdict(property, property.test(world));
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
