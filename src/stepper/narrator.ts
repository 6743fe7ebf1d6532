import type { AnyEventObject } from 'xstate';
import type { Address } from '../kernel/world.ts';
import { describeFault } from '../kernel/fault-text.ts';
import type { Step } from '../kernel/moves.ts';
import type { System } from '../kernel/system.ts';
import type { Delivery } from '../kernel/taps.ts';
import { headOf, hostOf, isChild } from '../kernel/lineage.ts';
import {
  describeAddressed,
  describeDeliveries,
  describeEvent,
  type Wording,
  wordingOf,
} from '../reports/events.ts';
import type { Addressed } from '../reports/family.ts';

const LABEL_WIDTH = 72;

/** Puts a system's steps into words, and tells the protocol from the hardware under it. */
export class Narrator {
  /** Whether to show carriers at work and the timers of hardware. */
  readonly showsHardware: boolean;
  private readonly system: System;
  private readonly carriers = new Set<Address>();
  private readonly hardware = new Set<Address>();

  constructor(system: System, showsHardware = false) {
    this.system = system;
    this.showsHardware = showsHardware;
    for (const [address, { machine }] of showsHardware ? [] : Object.entries(system.actors)) {
      if (machine.events.includes('carry')) this.carriers.add(address);
      if (this.carriers.has(address) || machine.root.tags.includes('hardware')) this.hardware.add(address);
    }
  }

  hostOf(address: Address): string {
    return hostOf(this.system, address);
  }

  hides(address: Address): boolean {
    return this.hardware.has(headOf(this.system, address));
  }

  label(event: AnyEventObject): string {
    return describeEvent(this.system, event, LABEL_WIDTH);
  }

  about(message: Addressed): Wording {
    return wordingOf(this.system, message, LABEL_WIDTH);
  }

  /** The deliveries of a step that are worth showing. Any that sends to another host is. */
  shown({ deliveries, sent, index }: Step): Delivery[] {
    const senders = new Set(
      sent
        .filter(({ from, to, copyOf }) => copyOf === undefined && this.hostOf(from) !== this.hostOf(to))
        .map(({ cause }) => cause),
    );
    const causes = new Set(sent.map(({ cause }) => cause));
    return deliveries.filter(({ purpose, from, to, event, stateBefore, stateAfter }, at) => {
      if (senders.has(at)) return true;
      if (isChild(this.system, to)) return !this.hides(to);
      if (purpose === 'start') {
        const begets =
          deliveries[at + 1]?.purpose === 'start' && isChild(this.system, deliveries[at + 1]?.to ?? '');
        return (begets || (index === 0 && causes.has(at))) && !this.hardware.has(to);
      }
      if (this.carriers.has(to)) return event.type !== 'carry' && this.hostOf(from) !== this.hostOf(to);
      if (this.hardware.has(to)) return purpose !== 'timer';
      return !this.carriers.has(from) || stateBefore !== stateAfter || causes.has(at);
    });
  }

  /** Whether anything but hidden hardware moved. */
  matters(step: Step): boolean {
    const { index, fault, violations, deliveries } = step;
    if (index === 0 || fault || violations.length > 0) return true;
    return deliveries.length === 0 || this.shown(step).length > 0;
  }

  pending(message: Addressed): string {
    return describeAddressed(this.system, message, LABEL_WIDTH);
  }

  /** Those of a step that are worth showing. */
  deliveries(step: Step): string[] {
    return describeDeliveries(this.system, this.shown(step), LABEL_WIDTH);
  }

  notes({ notes }: Step): string[] {
    return notes.map(({ by, note }) => `${by} notes ${this.label(note)}`);
  }

  /** A choice of one option is listed before a real one, since `choose` counts it. */
  choices({ choices }: Step): string[] {
    return choices
      .slice(0, choices.findLastIndex(({ options }) => options > 1) + 1)
      .map(({ options, picked }) => `chose ${picked} of 0 to ${options - 1}`);
  }

  /** One line for a whole step. */
  headline(step: Step): string {
    const { index, move, fault, subject, deliveries } = step;
    if (index === 0) return 'the actors start';
    if (fault) return describeFault(fault);
    if (!subject) return 'the step threw';
    if (move.kind === 'drop' || move.kind === 'duplicate') return `${move.kind} ${this.pending(subject)}`;
    if (deliveries.length === 0) return `${this.pending(subject)} does not arrive`;
    return this.pending(this.shown(step)[0] ?? subject);
  }
}
