/** One family, on swapmeet and on XState's own actors with real promises and callbacks, and what can be seen of it. */
import { createActor, createMachine, fromCallback, fromPromise } from 'xstate';
import { actor } from '../../../src/index.ts';
import { withDescendants } from '../../../src/kernel/world.ts';
import { sinkWith, VirtualClock } from '../xstate-host.ts';
import { CALLBACK_EVENTS, machineOf, outcomesOf, plainId } from './machines.ts';

const SERVICE_MICROS = 1700;

const describe = (address, state, context) => {
  const { n, fuel, log, ref } = context;
  return plainId(
    fuel === undefined ? `${address} ${n}` : `${address} ${state} ${n} ${fuel} ${ref?.id} ${log}`,
  );
};

/** The actors that run. */
export const seenOnSwapmeet = (world) =>
  withDescendants([world.actor('top')])
    .filter(({ up, done }) => up && !done)
    .map(({ address, state, context }) => describe(address, state, context))
    .sort()
    .join('\n');

const never = () => {
  throw new Error('a real service ran');
};

/** `pick` chooses among a promise's outcomes. Without it all are possible. */
export function systemOf(family, { pick, spontaneous, ...options }) {
  const services = { promise: fromPromise(never), callback: fromCallback(never) };
  const timed = (outcome) => ({ ...outcome, afterMicros: SERVICE_MICROS });
  const standIns = {
    promise: ({ input }) => (pick ? [pick(outcomesOf(input), input)] : outcomesOf(input)).map(timed),
    callback: [CALLBACK_EVENTS.map((event) => timed({ event }))],
  };
  const top = actor(machineOf(family, { services, ...options }), { standIns, spontaneous });
  return { actors: { top, sink: actor(createMachine({ on: { note: {} } }), { host: 'top' }) } };
}

const addressOf = (ref) => (ref._parent._parent ? `${addressOf(ref._parent)}/${ref.id}` : 'top');

/** Makes runs of the family on XState. A service is an entry of the clock, whose `run` takes the outcome. */
export function onXState(family, options) {
  let clock;
  const wait = (self, about, run) =>
    clock.at(clock.nowMicros + SERVICE_MICROS, run, { source: self, ...about });
  const services = {
    promise: fromPromise(
      ({ input, self }) =>
        new Promise((resolve, reject) =>
          wait(self, { input }, ({ output, error }) => (error ? reject(error) : resolve(output))),
        ),
    ),
    callback: fromCallback(({ sendBack, self }) => {
      const [first, second] = CALLBACK_EVENTS;
      let entry = wait(self, { event: first }, () => {
        sendBack(first);
        if (entry) entry = wait(self, { event: second }, () => sendBack(second));
      });
      return () => (entry = void clock.clearTimeout(entry));
    }),
  };
  const machine = machineOf(family, { services, ...options });
  return () => {
    const own = (clock = new VirtualClock());
    const [all, notes] = [[], []];
    const inspect = ({ type, actorRef }) =>
      type === '@xstate.actor' && actorRef._parent && all.push(actorRef);
    const top = createActor(machine, {
      id: 'top',
      parent: sinkWith(clock, (note) => notes.push(note), inspect),
    });
    top.subscribe({ error() {} });
    top.start();
    const runs = (ref) => ref?._processingStatus === 1;
    const show = (ref) => {
      const { value, context = {} } = ref.getSnapshot();
      return describe(addressOf(ref), value, context);
    };
    return {
      top,
      notes,
      clock: own,
      failed: () => top.getSnapshot().status === 'error',
      due: () => [...own.due].filter(({ about }) => !about || runs(about.source)),
      seen: () => all.filter(runs).map(show).sort().join('\n'),
      /** All that its future depends on. */
      key() {
        const live = all
          .filter((ref) => runs(ref))
          .sort((a, b) => (show(a) < show(b) ? -1 : Number(show(a) > show(b))));
        const name = (ref) => ref && (runs(ref) ? live.indexOf(ref) : `${plainId(ref.id)} gone`);
        const actors = live.map((ref) => {
          const { children = {}, context } = ref.getSnapshot();
          return [
            show(ref),
            name(ref._parent),
            name(context?.ref),
            ref.systemId,
            ref._syncSnapshot,
            Object.values(children).map(name),
          ];
        });
        const timers = this.due().map(({ about: { source, target, event, id, input } }) =>
          JSON.stringify([name(source), name(target), event?.type, id, input]),
        );
        return JSON.stringify([actors, timers.sort(), name(top.system.get('famous'))]);
      },
      async fire(entry, outcome) {
        own.due.delete(entry);
        own.nowMicros = entry.atMicros;
        entry.run(outcome);
        if (entry.about?.input) await Promise.resolve().then().then();
      },
    };
  };
}
