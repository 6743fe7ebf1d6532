import { copy } from './data.ts';
import type { Envelope } from './envelope.ts';
import type { Scheduler } from './scheduler.ts';

/** How many items all feeds together keep for going back. */
const REMEMBERED_ITEMS = 500_000;

const clones = (envelopes: Iterable<Envelope>): Envelope[] =>
  [...envelopes].map((envelope) => envelope.clone());

/** Copies all that a scheduler and its actors hold. The function returned puts it back, as often as asked. */
export function checkpoint(scheduler: Scheduler): () => void {
  const { clock, agenda, digest, network, metrics, events, unfinished } = scheduler;
  const { ticks } = clock;
  const { serial } = agenda;
  const { low, high } = digest;
  const due = clones(agenda.entries);
  const carried = clones(network.carried());
  const held = clones(network.held);
  const conditions = copy(network.conditions);
  const weather = network.random.save();
  const recorded = metrics.save();
  const feeds = scheduler.actors.flatMap(({ feed }) => feed ?? []);
  for (const feed of feeds) feed.remember(Math.ceil(REMEMBERED_ITEMS / feeds.length));
  const actors = scheduler.actors.map((actor) => {
    const { place, up, leaving, slowness } = actor;
    const data = {
      context: copy(actor.context),
      input: actor.spec.recover ? copy(actor.input) : actor.input,
    };
    return {
      actor,
      data,
      fields: { place, up, leaving, slowness },
      random: actor.random.save(),
      read: actor.feed?.position,
    };
  });

  return () => {
    Object.assign(scheduler, { events, unfinished });
    Object.assign(digest, { low, high });
    clock.ticks = ticks;
    scheduler.halting.length = 0;
    metrics.restore(recorded);
    for (const { actor, data, fields, random, read } of actors) {
      Object.assign(actor, fields, { context: copy(data.context), input: data.input });
      actor.random.restore(random);
      actor.timers.clear();
      network.loseQueueOf(actor);
      if (actor.feed) actor.feed.position = read ?? 0;
    }
    agenda.serial = serial;
    agenda.entries.length = 0;
    for (const envelope of clones(due)) {
      agenda.insert(envelope);
      if (envelope.timer?.name !== undefined) envelope.to.timers.set(envelope.timer.name, envelope);
    }
    network.conditions = copy(conditions);
    network.random.restore(weather);
    network.held = clones(held);
    for (const envelope of clones(carried)) network.queue(envelope);
  };
}
