import type { Actor } from './actor.ts';
import { asMessage } from './network.ts';
import type { Scheduler } from './scheduler.ts';
import { World, type Message, type Note } from './world.ts';

/** The world of a running simulation. */
export class LiveWorld extends World {
  readonly actors: readonly Actor[];
  private readonly scheduler: Scheduler;
  private fixedInFlight: readonly Message[] | undefined = undefined;

  constructor(scheduler: Scheduler) {
    super();
    this.scheduler = scheduler;
    this.actors = scheduler.actors;
  }

  get now(): number {
    return this.scheduler.now;
  }

  get notes(): readonly Note[] {
    return this.scheduler.notes ?? [];
  }

  get inFlight(): readonly Message[] {
    if (this.fixedInFlight) return this.fixedInFlight;
    const { agenda, network } = this.scheduler;
    const messages: Message[] = [];
    for (const envelope of agenda.entries)
      if (envelope.purpose === 'message') messages.push(asMessage(envelope));
    if (network.queued > 0) for (const envelope of network.carried()) messages.push(asMessage(envelope));
    for (const envelope of network.held) messages.push(asMessage(envelope));
    return messages;
  }

  /** Lists the messages in flight once for a reader, since most of its properties ask for them. */
  shownTo<T>(reader: { judge(world: World): T }): T {
    this.fixedInFlight = this.inFlight;
    try {
      return reader.judge(this);
    } finally {
      this.fixedInFlight = undefined;
    }
  }
}
