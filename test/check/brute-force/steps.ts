/**
 * What a protocol may do next, written from the manual and with nothing of swapmeet. The network holds each
 * copy of each message, and a duplicate is one more.
 */
import { describeMessage, isWithin, remember } from './protocols.ts';

const hostsOf = ({ actors }) => [...new Set(actors.map(({ host }) => host))];
const indexOf = ({ actors }, address) => actors.findIndex((each) => each.address === address);
const without = (list, item) => list.toSpliced(list.indexOf(item), 1);

export const describeTimer = (owner, name, patient) =>
  `${owner} ${name ?? 'unnamed'}${patient ? ' patient' : ''}`;

function ruleFor({ rules }, { state, count, fuel }, { type, value }) {
  if (state === 'down' || state === 'done') return undefined;
  return rules.find(
    (rule) =>
      rule.type === type &&
      (rule.state ?? state) === state &&
      (rule.ifCount ?? count) === count &&
      (rule.ifValue ?? value) === value &&
      (!rule.burns || fuel > 0),
  );
}

/** One step under way. Its choices fall as `picks` says, and then on the first option. */
class Step {
  notes = [];
  /** The timers that it cancelled or set anew. */
  cleared = [];
  features = [];
  untried = [];
  local = [];
  halted = new Set();
  chosen = 0;

  constructor(protocol, before, picks) {
    this.protocol = protocol;
    this.picks = picks;
    this.next = { ...before, actors: [...before.actors] };
  }

  choose(options) {
    if (this.chosen === this.picks.length) {
      for (const other of options.slice(1)) this.untried.push([...this.picks, other]);
      this.picks = [...this.picks, options[0]];
    }
    return this.picks[this.chosen++];
  }

  send(from, to, event) {
    const channel = `${from.address}>${to.address}`;
    const text = describeMessage(from.address, to.address, event);
    const message = { from: from.address, to: to.address, event, channel, text };
    if (from.host === to.host) {
      this.features.push(from === to ? 'send to self' : 'send within a host');
      this.local.push(message);
    } else {
      if (this.next.messages.some((other) => other.text === text)) this.features.push('equal messages');
      this.next.messages = [...this.next.messages, message];
    }
  }

  clearTimers(matches, feature) {
    const cleared = this.next.timers.filter(matches);
    if (cleared.length === 0) return;
    this.features.push(feature);
    this.cleared.push(...cleared.map(({ text }) => text));
    this.next.timers = this.next.timers.filter((timer) => !matches(timer));
  }

  perform(effect, actor, own, from, event) {
    const { does, to, type, value, copies, name, patient, weights, branches } = effect;
    const owner = actor.address;
    const sameName = (timer) => timer.owner === owner && timer.name === name;
    if (does === 'count') own.count = (own.count + 1) % 3;
    if (does === 'climb') own.count = Math.min(own.count + 1, 2);
    if (does === 'keep') own.count = event.value ?? 0;
    if (does === 'note') this.notes.push({ by: owner, value: own.count });
    if (does === 'halt') this.halted.add(actor.host);
    if (does === 'cancel') this.clearTimers(sameName, 'timer cancelled');
    if (does === 'after') {
      if (name) this.clearTimers(sameName, 'timer set anew');
      const text = describeTimer(owner, name, patient);
      this.next.timers = [...this.next.timers, { owner, name, patient, text }];
    }
    if (does === 'send') {
      const receiver = this.protocol.actors[indexOf(this.protocol, to === 'sender' ? from : to)];
      for (let sent = 0; sent < copies; sent++) this.send(actor, receiver, { type, value });
    }
    if (does === 'choose') {
      this.features.push(weights ? 'weighted' : 'choose');
      const pick = this.choose([0, 1].filter((option) => !weights || weights[option] > 0));
      this.perform(branches[pick], actor, own, from, event);
    }
  }

  handle({ from, to, event }) {
    const index = indexOf(this.protocol, to);
    const actor = this.protocol.actors[index];
    const own = { ...this.next.actors[index] };
    if (own.state === 'down' && event.type !== 'start') this.features.push('message to a down host');
    const rule =
      event.type === 'start' ? { effects: actor.start, target: 'idle' } : ruleFor(actor, own, event);
    if (!rule) return;
    if (rule.burns) own.fuel--;
    for (const effect of rule.effects) this.perform(effect, actor, own, from, event);
    own.state = rule.target ?? own.state;
    this.next.actors[index] = own;
  }

  tell(actors, type) {
    for (const { address } of actors) this.local.push({ from: address, to: address, event: { type } });
  }

  actorsOn(host) {
    return this.protocol.actors.filter((actor) => actor.host === host);
  }

  mark(host, status) {
    this.next.hosts = { ...this.next.hosts, [host]: status };
  }

  start(host) {
    this.mark(host, 'up');
    this.tell(this.actorsOn(host), 'start');
  }

  stop(host) {
    this.mark(host, 'down');
    for (const { address, fuel, durable = [] } of this.actorsOn(host)) {
      const index = indexOf(this.protocol, address);
      const fresh = { state: 'down', count: 0, fuel };
      for (const field of durable) fresh[field] = this.next.actors[index][field];
      if (fresh.count > 0) this.features.push('recover');
      this.next.actors[index] = fresh;
      this.clearTimers(({ owner }) => owner === address, 'timer lost with its host');
    }
  }

  leave(host) {
    const declaring = this.actorsOn(host).filter(({ rules }) => rules.some(({ type }) => type === 'leave'));
    if (declaring.length === 0) return this.stop(host);
    this.features.push('leave handled');
    this.tell(declaring, 'leave');
  }

  finish() {
    while (this.local.length > 0) this.handle(this.local.shift());
    for (const host of this.halted) {
      this.features.push('halt');
      this.stop(host);
    }
    for (const note of this.notes) {
      note.memory = this.next.memory;
      this.next.memory = remember(note.memory, note.value);
    }
  }
}

/** Every way in which a move can end. */
function outcomes(protocol, state, { kind, subject, counted = false, run }) {
  const found = [];
  for (const untried = [[]]; untried.length > 0;) {
    const step = new Step(protocol, state, untried.pop());
    if (counted) step.next.faults++;
    run(step);
    step.finish();
    untried.push(...step.untried);
    const { next, notes, cleared, features } = step;
    const within = isWithin(protocol, next.actors, () => next.messages.length);
    found.push({ kind, subject, counted, next, notes, cleared, features, within });
  }
  return found;
}

/** The messages that could be delivered now. */
export function deliverable(protocol, { messages, actors }) {
  const { order, unhandled } = protocol.network;
  return messages.filter(({ to, event, channel }, place) => {
    if (order === 'fifo' && messages.slice(0, place).some((other) => other.channel === channel)) return false;
    const index = indexOf(protocol, to);
    const own = actors[index];
    return unhandled !== 'stay' || own.state === 'down' || ruleFor(protocol.actors[index], own, event);
  });
}

function* messageMoves(protocol, state, mayInject) {
  const { network } = protocol;
  const { messages } = state;
  const ready = deliverable(protocol, state);
  const fifo = network.order === 'fifo';
  for (const [index, message] of messages.entries()) {
    const earlier = messages.slice(0, index);
    if (!fifo && earlier.some(({ text }) => text === message.text)) continue;
    const subject = message.text;
    const take = (step) => (step.next.messages = messages.toSpliced(index, 1));
    const copy = (step) => (step.next.messages = messages.toSpliced(index, 0, message));
    if (network.lossy || mayInject('loss'))
      yield { kind: 'drop', subject, counted: !network.lossy, run: take };
    if (fifo && earlier.some(({ channel }) => channel === message.channel)) continue;
    if (ready.includes(message))
      yield { kind: 'deliver', subject, run: (step) => (take(step), step.handle(message)) };
    if (network.duplicating || mayInject('duplication'))
      yield { kind: 'duplicate', subject, counted: !network.duplicating, run: copy };
  }
}

function* actorMoves(protocol, state) {
  const { actors } = protocol;
  for (const timer of state.timers) {
    if (timer.patient && deliverable(protocol, state).length > 0) continue;
    const run = (step) => {
      step.next.timers = without(state.timers, timer);
      step.features.push(
        timer.patient ? 'patient timer' : 'hasty timer',
        timer.name ? 'named timer' : 'unnamed timer',
      );
      if (timer.patient && state.messages.length > 0)
        step.features.push('patient timer while a message waits');
      step.tell([{ address: timer.owner }], 'tick');
    };
    yield { kind: 'fire', subject: timer.text, run };
  }
  for (const [index, actor] of actors.entries())
    if (ruleFor(actor, state.actors[index], { type: 'poke' }))
      yield { kind: 'poke', subject: actor.address, run: (step) => step.tell([actor], 'poke') };
}

function* hostMoves({ faults, fallible }, { hosts }, mayInject) {
  for (const [host, status] of Object.entries(hosts)) {
    const move = (kind, run) => ({ kind, subject: host, counted: kind !== 'restart', run });
    if (status === 'offline' && mayInject('join')) yield move('join', (step) => step.start(host));
    if (fallible && !fallible.includes(host)) continue;
    if (status === 'down' && faults.includes('restart')) yield move('restart', (step) => step.start(host));
    if (status !== 'up') continue;
    if (mayInject('crash')) yield move('crash', (step) => step.stop(host));
    if (mayInject('leave')) yield move('leave', (step) => step.leave(host));
  }
}

export function stepsFrom(protocol, state) {
  const mayInject = (kind) => protocol.faults.includes(kind) && state.faults < protocol.maxFaults;
  return [
    ...messageMoves(protocol, state, mayInject),
    ...actorMoves(protocol, state),
    ...hostMoves(protocol, state, mayInject),
  ].flatMap((move) => outcomes(protocol, state, move));
}

export function firstSteps(protocol) {
  const hosts = hostsOf(protocol);
  const nothing = {
    actors: protocol.actors.map(({ fuel }) => ({ state: 'down', count: 0, fuel })),
    hosts: Object.fromEntries(hosts.map((host) => [host, 'offline'])),
    messages: [],
    timers: [],
    faults: 0,
    memory: 0,
  };
  const run = (step) => {
    for (const host of hosts) if (!protocol.offline.includes(host)) step.start(host);
  };
  return outcomes(protocol, nothing, { kind: 'start', subject: '', run });
}
