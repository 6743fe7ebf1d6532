import { copy, copyGraph } from './copy.ts';
import type { Envelope } from './envelope.ts';
import { notData } from './rules/breaches.ts';
import type { Scheduler } from './scheduler.ts';

/** How many items all feeds together keep for going back. */
const REMEMBERED_ITEMS = 500_000;

const clones = (envelopes: Iterable<Envelope>): Envelope[] =>
  [...envelopes].map((envelope) => envelope.clone());

export function copyOfContext<C>({ address, context }: { address: string; context: C }): C {
  try {
    return copyGraph(context);
  } catch (error) {
    throw notData(error, address, 'holds', ['its context', context]);
  }
}

/** Copies all that a scheduler and its actors hold. The function returned puts it back, as often as asked. */
export function checkpoint(scheduler: Scheduler): () => void {
  const { clock, agenda, digest, network, metrics, events, unfinished } = scheduler;
  const { ticks } = clock;
  const { serial } = agenda;
  const { low, high } = digest;
  const due = clones(agenda.entries);
  const carried = clones(network.carried());
  const held = clones(network.held);
  const waiting = clones(network.waiting?.messages ?? []);
  const conditions = copy(network.conditions);
  const weather = network.random.save();
  const recorded = metrics.save();
  const feeds = scheduler.roster.actors.flatMap(({ feed }) => feed ?? []);
  for (const feed of feeds) feed.remember(Math.ceil(REMEMBERED_ITEMS / feeds.length));
  const actors = scheduler.roster.actors.map((actor) => {
    const { place, up, leaving, slowness, skewMicros } = actor;
    return {
      actor,
      context: copyOfContext(actor),
      kin: copyOfContext({ address: `a child of ${actor.address}`, context: actor.kin }),
      fields: { place, up, leaving, slowness, skewMicros },
      random: actor.random.save(),
      read: actor.feed?.position,
    };
  });

  return () => {
    Object.assign(scheduler, { events, unfinished });
    Object.assign(digest, { low, high });
    clock.ticks = ticks;
    metrics.restore(recorded);
    for (const { actor, context, kin, fields, random, read } of actors) {
      Object.assign(actor, fields, { context: copyGraph(context), kin: copyGraph(kin) });
      actor.random.restore(random);
      network.loseQueueOf(actor);
      if (actor.feed) actor.feed.position = read ?? 0;
    }
    agenda.serial = serial;
    agenda.entries.length = 0;
    for (const envelope of clones(due)) agenda.insert(envelope);
    scheduler.resume(scheduler.roster.actors);
    network.conditions = copy(conditions);
    network.random.restore(weather);
    network.held = clones(held);
    network.waiting?.restore(clones(waiting));
    for (const envelope of clones(carried)) network.queue(envelope);
  };
}
