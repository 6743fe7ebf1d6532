/**
 * The deep bugs of a quorum protocol need several changes of leader, each after partial progress, and single steps picked
 * at random seldom get there. In an episode one host, the lead, acts while only some others can hear it, and is cut off
 * at a telling moment. All else stays in flight, and the next lead is usually a host that was left out.
 */
import type { Due, Move } from '../../../kernel/moves.ts';
import { Random } from '../../../kernel/random.ts';
import type { Allowance, FaultKind } from '../../allowance.ts';
import { peerHosts } from '../peers.ts';
import { byTime } from '../referee.ts';
import { anyOf, chance, shuffled, type Controls, type Style } from './style.ts';

/** How the episodes of one run go. All numbers but `retries` are in percent. */
interface Manner {
  /** The steps after which a scene may be cut: those of the lead that note something or change its state, all of its steps, or anybody's. */
  readonly cue: 'note' | 'state' | 'lead' | 'any';
  /** That it goes on after such a step. */
  readonly onward: number;
  /** That the lead gets a further stimulus before anything is delivered. */
  readonly hasty: number;
  /** The most stimuli that it gets later, each when all has fallen quiet. */
  readonly retries: number;
  /** That a later scene is just a stimulus, which nobody hears of. */
  readonly alone: number;
  /** That a later scene loses one listener, rather than draws all anew. */
  readonly dwindles: number;
}

const persistent = { hasty: 10, retries: 4, alone: 35, dwindles: 75 };
const untilNote: Manner = { cue: 'note', onward: 40, ...persistent };
const manners: readonly Manner[] = [
  untilNote,
  untilNote,
  { cue: 'state', onward: 40, ...persistent },
  { cue: 'lead', onward: 70, ...persistent },
  { cue: 'any', onward: 78, hasty: 35, retries: 0, alone: 0, dwindles: 20 },
];

const percent = {
  /** That the lead is a host that was left out. */
  outsider: 90,
  /** That a bare majority of each group of peers can talk, rather than any number. */
  bareMajority: 90,
  /** That a host without peers can. */
  loner: 85,
  /** That an episode begins with some messages of earlier ones, and that a scene takes those like its own. */
  catchUp: 20,
  late: 10,
  /** That a lead without an answer gets a message that it has missed, in the half of the runs that do this. */
  backlog: 80,
  furtherScene: 50,
  furtherStimulus: 70,
  /** That a message which an episode leaves in flight is lost, in a run with losses. */
  leftoverLost: 70,
};
const MOST_SCENES = 4;
const MOST_SCENE_STEPS = 60;
/** Episodes do all that these could. */
const needless: readonly FaultKind[] = ['partition', 'hold', 'delay', 'reorder', 'slow'];

export class Episodes implements Style {
  private readonly controls: Controls;
  private readonly manner: Manner;
  private readonly readsBacklog: boolean;
  private readonly peers: readonly (readonly string[])[];
  /** What the start of the run sent counts as new whenever its sender leads. */
  private readonly lastOfStart: number;
  private random: Random;
  private lead: string | undefined;
  /** The hosts that are cut off now, and those that were as the episode began. */
  private silent = new Set<string>();
  private leftOut = new Set<string>();
  private lastOfEarlier = -1;

  constructor(controls: Controls) {
    this.controls = controls;
    this.random = controls.random;
    this.manner = manners[(controls.schedule.manner ?? 0) % manners.length] ?? untilNote;
    this.readsBacklog = chance(controls.random, 50);
    this.peers = peerHosts(controls.run.simulation.world);
    this.lastOfStart = controls.run.moves.length === 1 ? this.newest() : -1;
  }

  turn(now: number): boolean {
    const { controls, manner } = this;
    const { run, schedule } = controls;
    const { simulation } = run;
    const random = (this.random = new Random(schedule.episodes?.[now] ?? 0, ' episode'));
    if (simulation.faultIsNext() || (simulation.due.length === 0 && !simulation.quiet))
      controls.take({ kind: 'next' });
    const loss = controls.unblocking();
    if (loss) controls.take(loss);
    this.lead = this.nextLead();
    if (this.lead === undefined && simulation.quiet) return false;
    this.regroup();
    this.leftOut = new Set(this.silent);
    this.lastOfEarlier = this.newest();
    if (this.lead === undefined || chance(random, percent.catchUp))
      for (let left = 1 + random.below(chance(random, 50) ? 3 : 12); left > 0; left--)
        this.deliver(this.message(true));
    this.scene(!simulation.due.some((entry) => entry.id <= this.lastOfEarlier && this.isFresh(entry)));
    for (let scenes = 1; scenes < MOST_SCENES && chance(random, percent.furtherScene); scenes++) {
      run.pause();
      if (chance(random, manner.alone)) this.stimulate();
      else {
        if (chance(random, manner.dwindles)) this.loseListener();
        else this.regroup();
        this.scene(chance(random, percent.furtherStimulus));
      }
    }
    if (schedule.loss > 0 && run.referee.allowed.lossy) this.loseLeftovers();
    run.pause();
    return true;
  }

  /** A crash tells most where something has just happened. */
  narrow(allowed: Allowance): Allowance {
    const active = allowed.hosts.filter((host) => !this.leftOut.has(host));
    const kinds = allowed.kinds.filter((kind) => !needless.includes(kind));
    return { ...allowed, kinds, hosts: active.length > 0 ? active : allowed.hosts };
  }

  private scene(opensWithStimulus: boolean): void {
    const { controls, random, manner } = this;
    const takesLate = chance(random, percent.late);
    if (opensWithStimulus) while (this.stimulate() && chance(random, manner.hasty));
    let retries = manner.retries > 0 ? 1 + random.below(manner.retries) : 0;
    let isAnswered = false;
    for (let left = MOST_SCENE_STEPS; left > 0 && !controls.isOver; left--) {
      const entry: Due | undefined =
        this.message(takesLate) ?? this.briefTimer() ?? (isAnswered ? undefined : this.backlog());
      if (!entry) {
        isAnswered = false;
        if (retries-- > 0 && this.stimulate()) continue;
        return;
      }
      const { state } = entry.to;
      if (entry.to.host === this.lead) isAnswered = true;
      this.deliver(entry);
      if (this.isCue(entry, state) && !chance(random, manner.onward)) return;
    }
  }

  private isCue({ to }: Due, stateBefore: string): boolean {
    const { cue } = this.manner;
    if (cue === 'any' || to.host !== this.lead) return cue === 'any';
    if (cue === 'note') return this.controls.run.simulation.world.notes.length > 0;
    return cue === 'lead' || to.state !== stateBefore;
  }

  private nextLead(): string | undefined {
    const { random, lead, leftOut } = this;
    const hosts = shuffled(random, this.peers.flat());
    const rank = (host: string): number => (host === lead ? 2 : leftOut.has(host) ? 0 : 1);
    if (chance(random, percent.outsider)) hosts.sort((a, b) => rank(a) - rank(b));
    return hosts.find((host) => this.stimuli(host).length > 0);
  }

  private regroup(): void {
    const { random, lead } = this;
    const isBare = chance(random, percent.bareMajority);
    const quorum = ({ length }: readonly string[]): number =>
      length === 1 ? +chance(random, percent.loner) : isBare ? (length >> 1) + 1 : 1 + random.below(length);
    this.silent = new Set(
      this.peers.flatMap((group) => {
        const others = shuffled(
          random,
          group.filter((host) => host !== lead),
        );
        return others.slice(0, group.length - quorum(group));
      }),
    );
  }

  private loseListener(): void {
    const listener = anyOf(
      this.random,
      this.peers.flat().filter((host) => host !== this.lead && !this.silent.has(host)),
    );
    if (listener !== undefined) this.silent.add(listener);
  }

  /** What stays in flight arrives when the run settles, and some bugs need a message that never does. */
  private loseLeftovers(): void {
    for (const { purpose, id } of [...this.controls.run.simulation.due])
      if (purpose === 'message' && chance(this.random, percent.leftoverLost))
        this.controls.take({ kind: 'drop', id });
  }

  /** A host's spontaneous events and timers, by type of event. */
  private stimuli(host: string): Move[][] {
    const { referee, simulation } = this.controls.run;
    const byType = new Map<string, Move[]>();
    const add = (type: string, move: Move): unknown => byType.set(type, [...(byType.get(type) ?? []), move]);
    for (const command of referee.spontaneous(host))
      add(command.event.type, { kind: 'fault', fault: { kind: 'send', ...command } });
    for (const { purpose, to, event, id } of simulation.due)
      if (purpose === 'timer' && to.host === host) add(event.type, { kind: 'deliver', id });
    return [...byType.values()];
  }

  private stimulate(): boolean {
    const { controls, random, lead } = this;
    if (lead === undefined || controls.isOver) return false;
    const move = anyOf(random, anyOf(random, this.stimuli(lead)) ?? []);
    if (move?.kind === 'deliver') this.fire(move.id);
    else if (move) controls.take(move);
    return move !== undefined;
  }

  /** A patient timer waits for an empty network, so that is emptied first. */
  private fire(id: number): void {
    const { controls } = this;
    const { referee, simulation } = controls.run;
    for (let left = MOST_SCENE_STEPS; left > 0 && !controls.isOver; left--) {
      const timer = simulation.due.find((entry) => entry.id === id);
      const entry = timer && (referee.mayGo(timer) ? timer : referee.first());
      if (!entry) return;
      const isLost = entry.purpose === 'message' && referee.allowed.lossy && !this.isHeard(entry);
      controls.take({ kind: isLost ? 'drop' : 'deliver', id: entry.id });
    }
  }

  private message(takesLate: boolean): Due | undefined {
    const { simulation, referee } = this.controls.run;
    // In a FIFO channel nothing new gets past what is old.
    const takesAny = takesLate || referee.allowed.fifo;
    return anyOf(
      this.random,
      simulation.due.filter(
        (entry) =>
          entry.purpose === 'message' &&
          this.isHeard(entry) &&
          (takesAny || this.isFresh(entry)) &&
          referee.mayGo(entry),
      ),
    );
  }

  /** A lead that nobody answers may be out of date, and can learn that only from what it has missed. */
  private backlog(): Due | undefined {
    const { simulation, referee } = this.controls.run;
    if (!this.readsBacklog || !chance(this.random, percent.backlog)) return undefined;
    const isMissed = (entry: Due): boolean =>
      entry.purpose === 'message' && entry.to.host === this.lead && referee.mayGo(entry);
    return anyOf(this.random, simulation.due.filter(isMissed));
  }

  /** One that stands for work, such as a write to disk: it was set in this episode, and the lead would wait for it. */
  private briefTimer(): Due | undefined {
    const { simulation, referee } = this.controls.run;
    const timers = simulation.due.filter(
      (entry) =>
        entry.purpose === 'timer' && this.isFresh(entry) && this.isHeard(entry) && referee.mayGo(entry),
    );
    const own = timers.filter(({ to }) => to.host === this.lead);
    const patience = own.length > 0 ? Math.max(...own.map(({ at }) => at)) : Infinity;
    return timers.filter(({ at }) => at < patience).sort(byTime)[0];
  }

  private deliver(entry: Due | undefined): void {
    if (entry) this.controls.take(this.controls.fateOf(entry));
  }

  private isHeard({ from, to }: Due): boolean {
    return !this.silent.has(from.host) && !this.silent.has(to.host);
  }

  private isFresh({ id, purpose, from }: Due): boolean {
    return (
      id > this.lastOfEarlier || (id <= this.lastOfStart && purpose === 'message' && from.host === this.lead)
    );
  }

  private newest(): number {
    return this.controls.run.simulation.due.reduce((newest, { id }) => Math.max(newest, id), -1);
  }
}
