import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Referee } from '../../src/check/generated/referee.ts';
import { Simulation } from '../../src/index.ts';
import { cases, Tally } from '../support/cases.ts';
import { describeActors, describeMessage, waitingProtocols } from './brute-force/protocols.ts';
import { describeTimer, firstSteps, stepsFrom } from './brute-force/steps.ts';
import { actorsOf, systemOf } from './brute-force/system.ts';

const { numRuns, seed, timeoutMillis } = cases(100);

const textOf = ({ purpose, from, to, event, timer }) =>
  purpose === 'timer'
    ? describeTimer(to.address, timer?.name, timer?.patient)
    : describeMessage(from.address, to.address, event);
const distinct = (texts) => [...new Set(texts)].sort();
const byChannel = (texts) => texts.toSorted((a, b) => a.split(' ')[0].localeCompare(b.split(' ')[0]));
const oldestFirst = (simulation) =>
  simulation.subjects('drop').toSorted((a, b) => a.rank - b.rank || a.id - b.id);

function moveFor({ kind, subject }, simulation) {
  if (kind === 'poke')
    return { kind: 'fault', fault: { kind: 'send', to: subject, event: { type: 'poke' } } };
  if (!['deliver', 'fire', 'drop', 'duplicate'].includes(kind))
    return { kind: 'fault', fault: { kind, host: subject } };
  const { id } = oldestFirst(simulation).find((entry) => textOf(entry) === subject);
  return { kind: kind === 'fire' ? 'deliver' : kind, id };
}

/** Of the ways in which a step could end, the one that the kernel took. */
function endOf(edges, simulation, { network }) {
  const inOrder = network.order === 'fifo' ? byChannel : (texts) => texts.toSorted();
  const textsOf = (purpose) =>
    oldestFirst(simulation)
      .filter((entry) => entry.purpose === purpose)
      .map(textOf);
  const summary = (actors, messages, timers) =>
    `${describeActors(actors)}|${inOrder(messages)}|${timers.sort()}`;
  const real = summary(actorsOf(simulation.world), textsOf('message'), textsOf('timer'));
  const ends = edges.map(({ next: { actors, messages, timers } }) =>
    summary(
      actors,
      messages.map(({ text }) => text),
      timers.map(({ text }) => text),
    ),
  );
  expect(ends).toContain(real);
  return edges[ends.indexOf(real)].next;
}

test(
  'where messages wait, the kernel offers a generated run just what brute force allows',
  () => {
    const tally = new Tally();
    const walk = (protocol, executor, picks) => {
      const simulation = new Simulation(systemOf(protocol), { executor });
      const referee = new Referee(simulation);
      referee.step({ kind: 'next' });
      let state = endOf(firstSteps(protocol), simulation, protocol);
      for (const pick of picks) {
        const edges = stepsFrom(protocol, state);
        const allowed = edges.filter(({ kind }) => kind === 'deliver' || kind === 'fire');
        expect(distinct(referee.eligible().map(textOf))).toEqual(
          distinct(allowed.map(({ subject }) => subject)),
        );
        expect(simulation.world.inFlight).toHaveLength(state.messages.length);
        if (edges.length === 0) return;
        const { kind, subject } = edges[pick % edges.length];
        const move = moveFor({ kind, subject }, simulation);
        if ('id' in move && !simulation.due.some(({ id }) => id === move.id))
          tally.add(`${kind} while it waits, ${protocol.network.order}`);
        if (pick % 3 === 0) {
          const before = simulation.checkpoint();
          simulation.step(move);
          before.restore();
        }
        referee.step(move);
        state = endOf(
          edges.filter((edge) => edge.kind === kind && edge.subject === subject),
          simulation,
          protocol,
        );
      }
    };
    const picks = fc.array(fc.nat(1000), { minLength: 14, maxLength: 14 });
    fc.assert(fc.property(waitingProtocols, fc.constantFrom('fast', 'reference'), picks, walk), {
      seed,
      numRuns,
    });
    const wanted = ['drop', 'duplicate'].flatMap((kind) =>
      ['fifo', 'unordered'].map((order) => `${kind} while it waits, ${order}`),
    );
    expect(tally.missing(wanted)).toEqual([]);
  },
  timeoutMillis,
);
