import { setup } from 'xstate';
import { recipes } from '../../src/index.ts';

const { action } = recipes();

/** A machine that hands every event to one function, and calls it with `start` first. */
export function reacting(react, context = {}) {
  return setup({
    actions: {
      start: action((context, _event, io) => react(context, { type: 'start' }, io)),
      react: action(react),
    },
  }).createMachine({
    id: 'reacting',
    context,
    entry: 'start',
    initial: 'listening',
    states: { listening: { on: { note: { actions: 'react' }, tick: { actions: 'react' } } } },
  });
}

/** Keeps `[n, time]` for each note that it gets. */
export const listener = reacting(
  (context, event, io) => {
    if (event.type === 'note') context.heard.push([event.n, io.now]);
  },
  { heard: [] },
);

/** Sends notes 0, 1, … to `to`, one every 10 µs. */
export const talker = (to, count) =>
  reacting(
    (context, _event, io) => {
      io.send(to, { type: 'note', n: context.sent++ });
      if (context.sent < count) io.after(10, { type: 'tick' });
    },
    { sent: 0 },
  );

export const executors = ['fast', 'reference'];
