import { play, recordRun, savedRunOf, type Subject, systemFor } from '../check/playback.ts';
import { replay, type Parting, type ReplayOptions } from '../check/replay.ts';
import type { RunSource, SavedRun } from '../check/saved-run.ts';
import { InputError } from '../errors.ts';
import { compile } from '../kernel/executors/compile.ts';
import { faultUsage } from '../kernel/fault-text.ts';
import type { Move, Step } from '../kernel/moves.ts';
import { actorNow } from './addresses.ts';
import { parseCondition } from './conditions.ts';
import { parseMove, wholeNumber } from './move-text.ts';
import { Narrator } from './narrator.ts';
import { type Decisions, firstDifference } from './replay.ts';
import { type Condition, Stepper } from './stepper.ts';
import { playTour, type Tour } from './tour.ts';
import { wordsOf } from './words.ts';

/** What a tour or a saved run tells about its own branch. */
interface Story {
  readonly decisions: Decisions;
  readonly captions: ReadonlyMap<number, string>;
  readonly lastStep: number;
}

const SEARCH_STEPS = 200_000;
const HARDWARE_STEPS = 2000;
const FURTHEST_LEAP_STEPS = 20_000_000;
const MOST_SAVED_STEPS = 250_000;

export const movementUsage = [
  ['step [N]', 'go forward; an empty line does too'],
  ['back [N]', 'go back'],
  ['jump N', 'go to step N'],
  ['until CONDITION', 'go forward until it holds'],
  ['continue', 'go on to the next caption, breakpoint or violation'],
  ['previous', 'go back to the last caption'],
  ['end', 'go to the end, or to where an invariant breaks'],
  ['deliver ID', 'let that message or timer go next'],
  ['drop ID, duplicate ID', 'lose or double a message'],
  ['MOVE choose 1,0', 'dictate the random choices of a move, such as "next"'],
  ['choose 1,0', 'take this step again with those, as for another outcome of a service'],
] as const;

/** How to write a move or fault that was given without its argument. */
function usageOf(verb: string): string | undefined {
  return [...movementUsage.map(([form]) => form), ...faultUsage]
    .flatMap((forms) => forms.split(', '))
    .find((form) => form.startsWith(`${verb} `));
}

/** The kernel wraps a dictated choice round and ignores one too many, which would hide a slip. */
function requireChoices({ move, choices }: Step): void {
  for (const [index, pick] of (move.choices ?? []).entries()) {
    const options = choices[index]?.options;
    if (options === undefined)
      throw new InputError(`the step has no choice number ${index + 1}; it makes ${choices.length}`);
    if (pick >= options)
      throw new InputError(`choice number ${index + 1} goes from 0 to ${options - 1}, not to ${pick}`);
  }
}

/** A stepper at the point where a saved run ends. If the protocol has changed, it does as `replay` does. */
export function stepperOfRun(subject: Subject, run: SavedRun, options?: ReplayOptions): Stepper {
  return stepperAtEnd(subject, replay(subject, run, options).run);
}

function stepperAtEnd(subject: Subject, run: SavedRun): Stepper {
  const { seed, logical, regionOrder, moves } = run;
  const stepper = new Stepper(systemFor(subject, run), {
    seed,
    logical,
    ...(regionOrder && { regionOrder }),
    stakes: 'record',
    decisions: new Map(moves.entries()),
  });
  stepper.jump(Math.max(0, moves.length - 1));
  return stepper;
}

/** A stepper with its origin and captions, driven by the commands that terminal and browser share. */
export class Walk {
  readonly title: string;
  readonly description: string;
  readonly stepper: Stepper;
  /** Set for a saved run whose protocol has changed. */
  readonly parting: Parting | undefined;
  narrator: Narrator;
  private readonly subject: Subject;
  private readonly source: RunSource;
  private readonly story: Story | undefined;
  private readonly saved: SavedRun | undefined;

  private constructor(
    subject: Subject,
    source: RunSource,
    stepper: Stepper,
    told?: {
      title: string;
      description: string;
      captions: Story['captions'];
      saved?: SavedRun;
      parting?: Parting;
    },
  ) {
    this.subject = subject;
    this.source = source;
    this.stepper = stepper;
    this.narrator = new Narrator(stepper.system);
    this.title = told?.title ?? source.scenario;
    this.description = told?.description ?? ('description' in subject ? subject.description : '') ?? '';
    this.story = told && {
      decisions: stepper.decisions,
      captions: told.captions,
      lastStep: stepper.position,
    };
    this.saved = told?.saved;
    this.parting = told?.parting;
    stepper.jump(0);
  }

  static ofScenario(subject: Subject, source: RunSource): Walk {
    const { seed, logical } = source;
    return new Walk(subject, source, new Stepper(systemFor(subject, source), { seed, logical }));
  }

  static ofRun(subject: Subject, saved: SavedRun, options?: ReplayOptions): Walk {
    const { run, parting } = replay(subject, saved, options);
    const stepper = stepperAtEnd(subject, run);
    const { violation, loopStart, scenario } = run;
    const last = stepper.position;
    const captions = new Map<number, string>();
    const caption = (step: number, text: string): unknown =>
      captions.set(step, `${captions.get(step) ?? ''} ${text}`.trim());
    caption(
      0,
      `A saved run that ends at step ${last}${violation ? `, where it breaks "${violation.property}"` : ''}.`,
    );
    if (parting) caption(0, parting.text.split('\n').slice(0, 2).join(' '));
    if (parting?.step)
      caption(Math.min(parting.step, last), `The run parts from its record at step ${parting.step}.`);
    if (loopStart !== undefined && loopStart <= last)
      caption(loopStart, `Steps ${loopStart} to ${last} can repeat for ever.`);
    if (violation?.kind === 'invariant' || violation?.kind === 'throw' || !violation)
      caption(last, 'The saved run ends here.');
    else caption(last, `The saved run ends here, and breaks "${violation.property}": ${violation.reason}`);
    const description = violation ? 'A counterexample' : 'A saved run';
    return new Walk(subject, run, stepper, { title: scenario, description, captions, saved: run, parting });
  }

  /** `origin` says where the tour is found again, for the runs that are saved from it. */
  static ofTour(tour: Tour, origin: Pick<RunSource, 'scenario' | 'file' | 'shelf'>): Walk {
    const { name, description = '', settings = {}, seed = 1, logical = false } = tour;
    const { stepper, captions } = playTour(tour);
    return new Walk(tour, { ...origin, settings, seed, logical }, stepper, {
      title: name,
      description,
      captions,
    });
  }

  /** The captions that are true of the current branch, in order. */
  get captions(): [step: number, text: string][] {
    const { fork } = this;
    return [...(this.story?.captions ?? [])].filter(([step]) => step < fork).sort(([a], [b]) => a - b);
  }

  /** Where the tour or saved run ends, unless this branch has left it before that. */
  get lastStep(): number | undefined {
    return this.story && this.story.lastStep < this.fork ? this.story.lastStep : undefined;
  }

  private get fork(): number {
    return this.story ? firstDifference(this.story.decisions, this.stepper.decisions) : 0;
  }

  /** Refuses a leap that would keep the program busy for hours. */
  checkLeap(position: number): number {
    if (position <= this.stepper.furthest + FURTHEST_LEAP_STEPS) return position;
    throw new InputError(`one jump goes at most ${FURTHEST_LEAP_STEPS} steps past the furthest step visited`);
  }

  /** Carries out a movement, a move or a fault. Says why, where it stops short of what was asked. */
  perform(command: string, breakpoint?: Condition): string | undefined {
    const { stepper } = this;
    const [, verb = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(command.trim()) ?? [];
    const count = (): number => (rest === '' ? 1 : wholeNumber(rest, 'the count'));
    if (rest !== '' && ['continue', 'previous', 'end'].includes(verb))
      throw new InputError(`"${verb}" stands alone`);
    switch (verb) {
      case '':
      case 'step':
        return this.forward(count(), breakpoint);
      case 'back':
        return this.backward(count());
      case 'jump': {
        const wanted = this.checkLeap(wholeNumber(rest, 'the step'));
        return stepper.jump(wanted).index < wanted ? `The run ends at step ${stepper.position}.` : undefined;
      }
      case 'until': {
        const condition = parseCondition(rest, stepper);
        const [kind, step] = wordsOf(rest);
        if (kind === 'step' && Number(step) <= stepper.position)
          throw new InputError(`step ${step} does not lie ahead; "jump ${step}" goes there`);
        return this.runUntil(condition, breakpoint, true);
      }
      case 'continue': {
        const stops = new Set(this.captions.map(([step]) => step));
        const known = new Set(stepper.last.violations.map(({ property }) => property));
        const stop: Condition = ({ index, violations }) =>
          stops.has(index) || violations.some(({ property }) => !known.has(property));
        return this.runUntil(stop, breakpoint, false);
      }
      case 'previous':
        stepper.jump(this.captions.findLast(([step]) => step < stepper.position)?.[0] ?? 0);
        return undefined;
      case 'end':
        return this.toEnd();
      default:
        if (verb === 'choose' && /^\d+(,\d+)*$/.test(rest)) this.chooseAgain(rest);
        else this.make(this.readMove(verb, rest));
        return undefined;
    }
  }

  /** The current branch up to the current step. */
  record(): SavedRun {
    const { position, decisions } = this.stepper;
    // A run that never settles, or is stuck, shows that only in what the checker wrote.
    const ending = position === this.lastStep ? this.saved : undefined;
    if (ending?.transcript !== undefined) return ending;
    if (ending)
      return savedRunOf(
        ending,
        ending.moves,
        play(this.subject, ending, ending.moves),
        ending.violation,
        ending.loopStart,
      );
    if (position >= MOST_SAVED_STEPS)
      throw new InputError(`a saved run holds at most ${MOST_SAVED_STEPS} steps`);
    const moves = Array.from(
      { length: position + 1 },
      (_, step): Move => decisions.get(step) ?? { kind: 'next' },
    );
    return recordRun(this.subject, this.source, moves);
  }

  /** Any other word reads as an event to send, so a mistyped command is told from one here. */
  private readMove(verb: string, rest: string): Move {
    const unknown = new InputError(`cannot read the command ${JSON.stringify(verb)}; see the help`);
    if (rest === '' && !['next', 'partition', 'repair', 'hold', 'release'].includes(verb)) {
      const usage = usageOf(verb);
      throw usage ? new InputError(`"${verb}" needs more, as in: ${usage}`) : unknown;
    }
    const move = parseMove(`${verb} ${rest}`);
    if (verb === 'send' || move.kind !== 'fault' || move.fault.kind !== 'send') return move;
    const { type } = move.fault.event;
    if (!this.stepper.world.machines.some((machine) => compile(machine).chart.kindOf(type))) throw unknown;
    return move;
  }

  private chooseAgain(text: string): void {
    const { stepper } = this;
    const { decisions, position } = stepper;
    const step = stepper.retake(text.split(',').map((pick) => wholeNumber(pick, 'a choice')));
    try {
      if (!stepper.failure) requireChoices(step);
    } catch (error) {
      stepper.follow(decisions, position);
      throw error;
    }
  }

  private make(move: Move): Step {
    const { stepper } = this;
    // The kernel lets an event to a child that has gone vanish, which would hide a slip.
    if (move.kind === 'fault' && move.fault.kind === 'send') actorNow(stepper, move.fault.to);
    if (move.choices || !('id' in move)) {
      return stepper.wholly(() => {
        const step = stepper.take(move);
        if (!stepper.failure) requireChoices(step);
        return step;
      });
    }
    return move.kind === 'deliver' ? stepper.deliver(move.id) : stepper.disturb(move.kind, move.id);
  }

  private toEnd(): string | undefined {
    const { stepper, lastStep = -1 } = this;
    if (stepper.position <= lastStep) return void stepper.jump(lastStep);
    const { violations } = stepper.finish();
    return stepper.ended || violations.length > 0 ? undefined : 'The run goes on; "end" goes further.';
  }

  private forward(count: number, breakpoint: Condition | undefined): string | undefined {
    const { stepper, narrator } = this;
    const stops = new Set(this.captions.map(([step]) => step));
    this.checkLeap(stepper.position + count);
    for (let left = count, skipped = 0; left > 0;) {
      const step = stepper.step();
      if (!step && stepper.failure) return 'The run cannot go on from a step that threw.';
      if (!step)
        return stepper.simulation.spontaneous().length > 0
          ? 'Nothing is due; choose one of the events that may happen.'
          : 'Nothing is pending.';
      if (breakpoint?.(step, stepper.world)) break;
      if (narrator.matters(step) || stops.has(step.index) || ++skipped % HARDWARE_STEPS === 0) left--;
    }
    return undefined;
  }

  private backward(count: number): string | undefined {
    const { stepper, narrator } = this;
    if (stepper.position === 0) return 'This is the first step.';
    const stops = new Set(this.captions.map(([step]) => step));
    for (let left = count, span = 50 * count; left > 0 && stepper.position > 0; span = HARDWARE_STEPS) {
      const earlier = stepper.history(Math.min(HARDWARE_STEPS, span)).slice(0, -1);
      const landings = earlier.filter((step) => narrator.matters(step) || stops.has(step.index));
      stepper.jump((landings.at(-left) ?? earlier[0])?.index ?? 0);
      // As in going forward, only a very long stretch of hardware counts as a step.
      left -= Math.max(span >= HARDWARE_STEPS ? 1 : 0, landings.length);
    }
    return undefined;
  }

  private runUntil(
    condition: Condition,
    breakpoint: Condition | undefined,
    sought: boolean,
  ): string | undefined {
    const { stepper } = this;
    const from = stepper.position;
    const stop: Condition = (step, world) => breakpoint?.(step, world) === true || condition(step, world);
    if (stepper.runUntil(stop, SEARCH_STEPS)) return undefined;
    if (stepper.position - from >= SEARCH_STEPS)
      return `Stopped after ${SEARCH_STEPS} steps; repeat it to go on.`;
    return sought ? 'The run ended before the condition held.' : 'The run has ended.';
  }
}
