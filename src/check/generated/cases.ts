import fc, { type Arbitrary, type Value } from 'fast-check';
import { Audit } from '../../kernel/rules/audit.ts';
import type { System } from '../../kernel/system.ts';
import { parametersOf, withDrawn } from '../../scenario/parameters.ts';
import type { Settings } from '../../scenario/scenario.ts';
import { sourceOf, type CheckOptions } from '../options.ts';
import { systemFor, type Subject } from '../playback.ts';
import type { RunSource } from '../saved-run.ts';
import { drawingFrom, episodeSchedules, stepSchedules, type Schedule } from './generators.ts';
import type { Way } from './restarts.ts';
import { interfere } from './interfere.ts';
import { DEFAULT_SETTLE_STEPS, Run, type Observer } from './run.ts';

export type StyleName = 'steps' | 'episodes' | 'restarts';

/** The styles take turns in this order, which gives each its share. `npm run bench -- bugs` measures them. */
const MIX: readonly StyleName[] = ['steps', 'episodes', 'steps', 'restarts'];
/** Single steps meet most cases and shallow bugs soonest, so they have a campaign's first runs to themselves. */
const OPENING_RUNS = 100;
const SPARE_EPISODES = 8;
const MOST_EPISODES_AFTER_RESTART = 8;

export interface Draw {
  readonly style: StyleName;
  /** The schedules of earlier runs that a restart goes through first. */
  readonly prelude: readonly Schedule[];
  readonly settings: Value<Settings>;
  readonly seed: number;
  readonly schedule: Value<Schedule>;
}

/** The runs of a campaign. Each is drawn from the seed, its number and a restart's way alone, so any thread can take any. */
export class Cases {
  readonly subject: Subject;
  readonly source: RunSource;
  readonly settings: Arbitrary<Settings>;
  readonly schedules: Readonly<Record<StyleName, Arbitrary<Schedule>>>;
  readonly mix: readonly StyleName[];
  readonly settleSteps: number;
  private readonly opening: number;
  private readonly promisesMade: CheckOptions['promisesMade'];

  constructor(subject: Subject, options: CheckOptions) {
    this.subject = subject;
    this.source = sourceOf(subject, options);
    const generated =
      'actors' in subject ? undefined : subject.generate?.(parametersOf(subject, this.source.settings));
    this.settings = generated ?? fc.constant({});
    const { maxSteps, styles } = options;
    this.mix = styles ?? MIX;
    this.opening = styles ? 0 : OPENING_RUNS;
    this.schedules = {
      steps: stepSchedules(maxSteps),
      episodes: episodeSchedules(maxSteps),
      restarts: episodeSchedules(maxSteps, MOST_EPISODES_AFTER_RESTART),
    };
    this.settleSteps = options.settleSteps ?? DEFAULT_SETTLE_STEPS;
    this.promisesMade = options.promisesMade;
  }

  newAudit(): Audit {
    return new Audit('check', { promisesMade: this.promisesMade });
  }

  styleOf(number: number): StyleName {
    return number < this.opening
      ? 'steps'
      : (this.mix[(number - this.opening) % this.mix.length] as StyleName);
  }

  /** A restart has the settings and the seed of the run with which its `way` begins. */
  draw(number: number, way: Way = []): Draw {
    const { style, seed, schedule, random } = this.drawSchedule(number);
    const [origin] = way[0] ?? [];
    if (origin === undefined)
      return { style, prelude: [], seed, schedule, settings: this.settings.generate(random, undefined) };
    const prelude = way.map(([run, moves]) => ({
      ...this.drawSchedule(run).schedule.value,
      steps: moves - 1,
    }));
    return { ...this.draw(origin), style, prelude, schedule };
  }

  run(
    { settings, seed, prelude, schedule }: Draw,
    audit: Audit,
    observer?: Observer,
    system = this.system(settings, seed),
  ): Run {
    return [...prelude, schedule.value]
      .reduce(interfere, new Run(system, { seed, audit }, observer))
      .settleFully(this.settleSteps);
  }

  /** For shrinking: a schedule that no run has. If it has episodes, they are few. */
  spareSchedule(style: StyleName, number: number): Schedule {
    const { value } = this.schedules[style].generate(
      drawingFrom(this.source.seed, `spare ${number}`),
      undefined,
    );
    return value.episodes ? { ...value, episodes: value.episodes.slice(0, SPARE_EPISODES) } : value;
  }

  merged({ value }: Value<Settings>): Settings {
    return withDrawn(this.source.settings, value);
  }

  sourceOf(settings: Value<Settings>, seed: number): RunSource {
    return { ...this.source, settings: this.merged(settings), seed };
  }

  system(settings: Value<Settings>, seed: number): System {
    return systemFor(this.subject, this.sourceOf(settings, seed));
  }

  /** Each style has streams of its own, so its nth run is the same in any mix. */
  private drawSchedule(number: number): Pick<Draw, 'style' | 'seed' | 'schedule'> & { random: fc.Random } {
    const style = this.styleOf(number);
    const random = drawingFrom(
      this.source.seed,
      `${style === 'steps' ? 'run' : style} ${this.earlierRuns(style, number)}`,
    );
    const seed = random.nextInt(1, 2 ** 31 - 1);
    return { style, seed, schedule: this.schedules[style].generate(random, undefined), random };
  }

  private earlierRuns(style: StyleName, number: number): number {
    const { mix, opening } = this;
    if (number < opening) return number;
    const within = (turns: number): number => mix.slice(0, turns).filter((other) => other === style).length;
    const mixed = number - opening;
    return (
      (style === 'steps' ? opening : 0) +
      Math.floor(mixed / mix.length) * within(mix.length) +
      within(mixed % mix.length)
    );
  }
}
