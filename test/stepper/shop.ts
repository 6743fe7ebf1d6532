/** A shop whose payment is an invoke without an id, with spawned packers on its host and a ledger on another. */
import { assign, createMachine, fromPromise, fromTransition, sendParent, sendTo, setup } from 'xstate';
import { actor, always, type System } from '../../src/index.ts';

export const ONE_TRY = 'the ledger hears of one parcel at most';
export const CHARGE = 'shop/0.checkout.Charging card';

const real = fromPromise(() => Promise.reject(new Error('a real service ran')));

export const packer = setup({ actors: { label: real } }).createMachine({
  id: 'packer',
  context: { boxes: 0 },
  initial: 'packing',
  states: {
    packing: {
      on: { box: { actions: assign({ boxes: ({ context }) => context.boxes + 1 }) } },
      after: { 10: 'labelling' },
    },
    labelling: { invoke: { id: 'label', src: 'label', onDone: 'sent' } },
    sent: {
      type: 'final',
      entry: [
        sendTo(({ system }) => system.get('ledger'), { type: 'parcel' }),
        sendParent({ type: 'packed' }),
      ],
    },
  },
});

const checkout = setup({
  types: { context: {} as { problem: unknown; packer: unknown } },
  actors: { charge: real, packer, tally: fromTransition((count: number) => count + 1, 0) },
}).createMachine({
  id: 'checkout',
  context: { problem: undefined, packer: undefined },
  invoke: { id: 'tally', src: 'tally' },
  initial: 'Charging card',
  on: { packed: { actions: sendTo('tally', { type: 'one' }) } },
  states: {
    'Charging card': {
      entry: assign({ packer: ({ spawn }) => spawn('packer') }),
      invoke: {
        src: 'charge',
        input: { cents: 250 },
        onDone: 'paid',
        onError: { target: 'declined', actions: assign({ problem: ({ event }) => event.error }) },
      },
      after: { 5000: 'declined' },
    },
    declined: { on: { retry: { guard: ({ context }) => !!context.problem, target: 'again' } } },
    again: { entry: assign({ packer: ({ spawn }) => spawn('packer') }) },
    paid: {},
  },
});

const ledger = createMachine({
  id: 'ledger',
  context: { parcels: 0 },
  on: { parcel: { actions: assign({ parcels: ({ context }) => context.parcels + 1 }) } },
});

export default {
  actors: {
    shop: actor(checkout, {
      spontaneous: [{ type: 'retry' }],
      standIns: {
        charge: [
          { output: { receipt: 7 }, afterMicros: 200_000, weight: 1e9 },
          { error: new Error('declined'), afterMicros: 100_000 },
          { never: true },
        ],
        label: [{ afterMicros: 1000 }],
      },
    }),
    ledger: actor(ledger),
  },
  properties: [always(ONE_TRY, (world) => world.actor('ledger', ledger).context.parcels < 2)],
} satisfies System;
