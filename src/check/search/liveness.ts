/**
 * Looks for a fair run in which a goal never comes true: one that stops, or one that ends in a loop.
 * A loop is fair when it holds no fault or loss, and neglects no task. A task is a message, a timer or a
 * spontaneous event; it is neglected if it waits all the way round, could go at some point, and never does.
 */
import { present } from '../../errors.ts';
import { NOTHING_MORE } from '../failure.ts';
import { OUTSIDE, type Finding, type Graph, type Link } from './graph.ts';
import type { Signal } from './signals.ts';

interface Loop {
  readonly states: ReadonlySet<number>;
  /** The one that the search of the goal reached first. */
  readonly entry: number;
}

export class Liveness {
  private readonly graph: Graph;
  private readonly goal: number;
  private readonly bit: number;
  /** Called for each state looked at. It throws when a budget runs out. */
  private readonly tick: () => void;
  /** By state, for Tarjan's algorithm: 0 outside the part being split, -1 unvisited, or its number. */
  private readonly marks: Int32Array;
  private readonly lows: Int32Array;

  constructor(graph: Graph, goal: number, tick: () => void) {
    this.graph = graph;
    this.goal = goal;
    this.bit = 1 << goal;
    this.tick = tick;
    this.marks = new Int32Array(graph.size);
    this.lows = new Int32Array(graph.size);
  }

  find(): Finding | undefined {
    const { graph, bit } = this;
    const { property } = present(graph.judge.goals[this.goal], 'the goal');
    const { order, pathTo } = property.kind === 'eventually' ? this.beforeGoal() : this.anywhere();
    const stop = order.find((state) => graph.terminal.has(state) && !(graph.met.at(state) & bit));
    const loop = stop === undefined ? this.fairLoop(order) : undefined;
    const end = stop ?? loop?.entry;
    if (end === undefined) return undefined;
    const reason = graph.judge.reasonIn(graph.state(end), property);
    const ending = loop ? 'the run can loop for ever' : NOTHING_MORE;
    const failure = {
      kind: 'liveness',
      property: property.name,
      reason: `${ending}, and ${reason}`,
    } as const;
    const path = pathTo(end);
    return loop
      ? { failure, path: [...path, ...this.tour(loop)], loopStart: path.length }
      : { failure, path };
  }

  private anywhere(): { order: Int32Array; pathTo: (state: number) => Link[] } {
    const { graph } = this;
    return {
      order: new Int32Array(graph.size).map((_, index) => index),
      pathTo: (state) => graph.pathTo(state),
    };
  }

  /** The states that a run can reach while the goal has not yet held, nearest first. */
  private beforeGoal(): ReturnType<Liveness['anywhere']> {
    const { graph, bit } = this;
    const unseen = -2;
    const parents = new Int32Array(graph.size).fill(unseen);
    const order = new Int32Array(graph.size);
    let found = 0;
    const reach = (state: number, parent: number): void => {
      if (parents[state] !== unseen) return;
      parents[state] = parent;
      order[found++] = state;
    };
    for (const { target, met } of graph.linksFrom(OUTSIDE))
      if (target !== OUTSIDE && !(met & bit)) reach(target, OUTSIDE);
    for (let next = 0; next < found; next++) {
      const state = order[next] as number;
      for (const target of this.targets(state, true)) reach(target, state);
    }
    const pathTo = (state: number): Link[] => {
      const path: Link[] = [];
      for (let at = state; at !== OUTSIDE; at = parents[at] as number) {
        const links = graph.linksFrom(parents[at] as number);
        const ways = links.filter(({ target, met }) => target === at && !(met & bit));
        path.unshift((ways.find(({ approximate }) => !approximate) ?? ways[0]) as Link);
      }
      return path;
    };
    return { order: order.subarray(0, found), pathTo };
  }

  /** Where a state leads without the goal coming true. */
  private targets(state: number, withFaults: boolean): number[] {
    const { edges, firstEdge, met } = this.graph;
    const end = state + 1 < firstEdge.length ? firstEdge.at(state + 1) : edges.length;
    const targets: number[] = [];
    this.tick();
    for (let at = firstEdge.at(state); at < end; at++) {
      const word = edges.at(at);
      const flags = word < 0 ? edges.at(++at) : met.at(word) << 1;
      if (!((flags >>> 1) & this.bit) && (withFaults || !(flags & 1))) targets.push(word < 0 ? ~word : word);
    }
    return targets;
  }

  private fairLoop(order: Int32Array): Loop | undefined {
    const parts = this.components(order);
    const fair: Set<number>[] = [];
    for (const part of parts) {
      const states = new Set(part);
      const neglected = this.neglected(states);
      // What is left may still hold a loop in which a patient timer never gets its turn.
      const rest =
        neglected.length > 0
          ? part.filter((state) => !neglected.some((task) => this.ready(state, task)))
          : part;
      if (rest.length === part.length) fair.push(states);
      else for (const smaller of this.components(rest)) parts.push(smaller);
    }
    const owners = new Map(fair.flatMap((states) => [...states].map((state) => [state, states] as const)));
    const entry = owners.size > 0 ? order.find((state) => owners.has(state)) : undefined;
    return entry === undefined ? undefined : { entry, states: present(owners.get(entry), 'the loop') };
  }

  /** The strongly connected parts that hold a loop, by Tarjan's algorithm without recursion. */
  private components(states: Iterable<number>): number[][] {
    const { marks, lows } = this;
    const parts: number[][] = [];
    const open: number[] = [];
    const calls: { state: number; targets: number[]; loops: boolean }[] = [];
    let count = 0;
    const enter = (state: number): void => {
      const targets = this.targets(state, false);
      marks[state] = lows[state] = ++count;
      open.push(state);
      calls.push({ state, targets, loops: targets.includes(state) });
    };
    const lower = (state: number, low: number): void =>
      void (lows[state] = Math.min(lows[state] as number, low));
    for (const state of states) marks[state] = -1;
    for (const root of states) {
      if (marks[root] === -1) enter(root);
      for (let call; (call = calls.at(-1));) {
        const { state, targets, loops } = call;
        const target = targets.pop();
        if (target !== undefined) {
          if (marks[target] === -1) enter(target);
          else if (marks[target] !== 0) lower(state, marks[target] as number);
          continue;
        }
        calls.pop();
        const caller = calls.at(-1);
        if (caller) lower(caller.state, lows[state] as number);
        if (lows[state] !== marks[state]) continue;
        const part = open.splice(open.lastIndexOf(state));
        for (const member of part) marks[member] = 0;
        if (part.length > 1 || loops) parts.push(part);
      }
    }
    return parts;
  }

  /** The tasks that wait in a state. A message is none while its receiver has no enabled transition for it. */
  private waiting(index: number): Signal[] {
    const { space } = this.graph;
    const state = this.graph.state(index);
    const tasks = space.hosts.all.flatMap((host) => {
      const local = space.hostState(state, host.index);
      return [...local.timers, ...space.hosts.spontaneous(local)];
    });
    return [...tasks, ...space.leaders(state).filter((message) => !space.waits(state, message))];
  }

  private ready(state: number, task: Signal): boolean {
    return !task.timer?.patient || this.graph.space.isCalm(this.graph.state(state));
  }

  private inside(state: number, states: ReadonlySet<number>): Link[] {
    this.tick();
    const stays = ({ target, optional, met }: Link): boolean =>
      states.has(target) && !optional && !(met & this.bit);
    return this.graph.linksFrom(state).filter(stays);
  }

  /** The tasks that wait in all of these states, and that no step among them serves. */
  private neglected(states: ReadonlySet<number>): Signal[] {
    let tasks: Signal[] | undefined;
    for (const state of states) {
      const waiting = this.waiting(state);
      const links = this.inside(state, states);
      tasks = (tasks ?? waiting).filter(
        (task) => waiting.includes(task) && !links.some((link) => serves(link, task)),
      );
      if (tasks.length === 0) break;
    }
    return tasks ?? [];
  }

  /** A way round that neglects no task, and ends where it began. */
  private tour({ states, entry }: Loop): Link[] {
    const links: Link[] = [];
    const relieves = (link: Link, task: Signal): boolean =>
      serves(link, task) || !this.waiting(link.target).includes(task);
    const walk = (arrives: (link: Link) => boolean): void => {
      const paths = new Map<number, Link[]>([[links.at(-1)?.target ?? entry, []]]);
      for (const [state, path] of paths) {
        for (const link of this.inside(state, states)) {
          if (arrives(link)) return void links.push(...path, link);
          if (!paths.has(link.target)) paths.set(link.target, [...path, link]);
        }
      }
    };
    for (const task of this.waiting(entry))
      if (!links.some((link) => relieves(link, task))) walk((link) => relieves(link, task));
    if (links.at(-1)?.target !== entry) walk(({ target }) => target === entry);
    return links;
  }
}

function serves({ signal, step }: Link, task: Signal): boolean {
  return signal === task || (step?.cancelled.includes(task) ?? false);
}
