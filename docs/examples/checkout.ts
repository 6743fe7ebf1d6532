// A checkout that gives up on its payment service after five seconds, and tries again.
//   swapmeet check checkout.ts --exhaustive
// finds a double charge. Have `charge` give the same key for every attempt, and it passes.
import { actor, always, eventually, reply, type System } from 'swapmeet';
import { assign, fromPromise, sendTo, setup } from 'xstate';

type Payment = { key: string };

// The application's machine, which knows nothing of swapmeet.
const checkout = setup({
  types: {} as { context: { attempts: number } },
  actors: {
    charge: fromPromise(({ input }: { input: Payment }) =>
      fetch('/charges', { method: 'POST', body: JSON.stringify(input) }),
    ),
    sendReceipt: fromPromise(() => fetch('/receipts', { method: 'POST' })),
  },
}).createMachine({
  id: 'checkout',
  context: { attempts: 0 },
  initial: 'paying',
  states: {
    paying: {
      entry: assign({ attempts: ({ context }) => context.attempts + 1 }),
      invoke: {
        id: 'payment',
        src: 'charge',
        input: ({ context }) => ({ key: `order-7-attempt-${context.attempts}` }),
        onDone: 'confirming',
      },
      after: {
        5000: [
          { guard: ({ context }) => context.attempts < 2, target: 'paying', reenter: true },
          { target: 'abandoned' },
        ],
      },
    },
    confirming: { invoke: { id: 'receipt', src: 'sendReceipt', onDone: 'paid', onError: 'paid' } },
    paid: { type: 'final' },
    abandoned: { type: 'final' },
  },
});

// Stopping a call does not take back its request, so this stand-in is a machine that really asks a bank.
const call = setup({ types: {} as { context: Payment; input: Payment } }).createMachine({
  id: 'call',
  context: ({ input }) => input,
  initial: 'asking',
  states: {
    asking: {
      entry: sendTo('bank', ({ context }) => ({ type: 'charge', key: context.key })),
      on: { charged: 'answered' },
    },
    answered: { type: 'final' },
  },
});

// It charges once for each key.
const bank = setup({
  types: {} as { context: { keys: Set<string> }; events: Payment & { type: 'charge' } },
}).createMachine({
  id: 'bank',
  context: { keys: new Set<string>() },
  on: {
    charge: {
      actions: [
        assign({ keys: ({ context, event }) => new Set([...context.keys, event.key]) }),
        reply({ type: 'charged' }),
      ],
    },
  },
});

export default {
  actors: {
    shop: actor(checkout, {
      standIns: {
        charge: call,
        sendReceipt: [{ output: 'sent', afterMicros: 80_000, weight: 99 }, { error: 'mail is down' }],
      },
    }),
    bank: actor(bank),
  },
  network: { latencyMicros: 150_000 },
  properties: [
    always('the card is charged at most once', (world) => {
      const { keys } = world.actor('bank', bank).context;
      return keys.size <= 1 || `the bank has charged ${[...keys].join(' and ')}`;
    }),
    eventually('the checkout ends', (world) => world.actor('shop').done),
  ],
} satisfies System;
