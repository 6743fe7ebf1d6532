import type { AnyStateMachine } from 'xstate';
import type { Actor } from './actor.ts';
import type { Agenda } from './agenda.ts';
import { asMessage } from './envelope.ts';
import type { Network } from './network.ts';
import type { Roster } from './roster.ts';
import type { Audit } from './rules/audit.ts';
import { World, type ActorView, type Handling, type Message, type Note } from './world.ts';

const noHandlings: readonly Handling[] = [];

interface Running {
  readonly now: number;
  readonly notes: readonly Note[] | undefined;
  readonly handlings: readonly Handling[] | undefined;
  readonly roster: Roster;
  readonly agenda: Agenda;
  readonly network: Network;
}

/** The world of a running simulation. */
export class LiveWorld extends World {
  private readonly running: Running;
  private isFixed = false;
  private fixedInFlight: readonly Message[] | undefined = undefined;
  private fixedDescendants: readonly ActorView[] | undefined = undefined;

  constructor(running: Running) {
    super();
    this.running = running;
  }

  get actors(): readonly Actor[] {
    return this.running.roster.actors.slice();
  }

  get machines(): readonly AnyStateMachine[] {
    return this.running.roster.directory.machines;
  }

  protected get parents(): readonly Actor[] {
    return this.running.roster.parents;
  }

  get now(): number {
    return this.running.now;
  }

  get notes(): readonly Note[] {
    return this.running.notes?.slice() ?? [];
  }

  get inFlight(): readonly Message[] {
    return this.isFixed ? (this.fixedInFlight ??= this.listInFlight()).slice() : this.listInFlight();
  }

  protected override descendants(): readonly ActorView[] {
    return this.isFixed ? (this.fixedDescendants ??= super.descendants()) : super.descendants();
  }

  private listInFlight(): Message[] {
    const { agenda, network } = this.running;
    const messages: Message[] = [];
    for (const envelope of agenda.entries)
      if (envelope.purpose === 'message') messages.push(asMessage(envelope));
    if (network.queued > 0) for (const envelope of network.carried()) messages.push(asMessage(envelope));
    for (const envelope of network.held) messages.push(asMessage(envelope));
    if (network.waiting) for (const envelope of network.waiting.messages) messages.push(asMessage(envelope));
    return messages;
  }

  /** Lists the messages in flight and the children at most once for a reader, since many of its properties may ask for them. */
  shownTo<T>(
    reader: { judge(world: World, audit: Audit, handlings: readonly Handling[]): T },
    audit: Audit,
  ): T {
    this.isFixed = true;
    try {
      audit.show(this);
      return reader.judge(this, audit, this.running.handlings ?? noHandlings);
    } finally {
      this.isFixed = false;
      this.fixedInFlight = this.fixedDescendants = undefined;
    }
  }
}
