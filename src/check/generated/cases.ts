import fc, { type Arbitrary, type Value } from 'fast-check';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import { Random } from '../../kernel/random.ts';
import { Audit } from '../../kernel/rules/audit.ts';
import type { System } from '../../kernel/system.ts';
import { parametersOf } from '../../scenario/parameters.ts';
import type { Settings } from '../../scenario/scenario.ts';
import { sourceOf, type CheckOptions } from '../options.ts';
import { systemFor, type Subject } from '../playback.ts';
import type { RunSource } from '../saved-run.ts';
import { schedules, type Schedule } from './generators.ts';
import { interfere } from './interfere.ts';
import { DEFAULT_SETTLE_STEPS, Run, type Observer } from './run.ts';

export interface Draw {
  readonly settings: Value<Settings>;
  readonly seed: number;
  readonly schedule: Value<Schedule>;
}

/** The runs of a campaign. Each is drawn from the seed and its number alone, so any thread can take any. */
export class Cases {
  readonly subject: Subject;
  readonly source: RunSource;
  readonly settings: Arbitrary<Settings>;
  readonly schedules: Arbitrary<Schedule>;
  readonly settleSteps: number;
  private readonly promisesMade: CheckOptions['promisesMade'];

  constructor(subject: Subject, options: CheckOptions) {
    this.subject = subject;
    this.source = sourceOf(subject, options);
    const generated =
      'actors' in subject ? undefined : subject.generate?.(parametersOf(subject, this.source.settings));
    this.settings = generated ?? fc.constant({});
    this.schedules = schedules(options);
    this.settleSteps = options.settleSteps ?? DEFAULT_SETTLE_STEPS;
    this.promisesMade = options.promisesMade;
  }

  newAudit(): Audit {
    return new Audit('check', { promisesMade: this.promisesMade });
  }

  draw(number: number): Draw {
    const random = new fc.Random(
      xoroshiro128plusFromState(new Random(this.source.seed, `run ${number}`).save()),
    );
    return {
      seed: random.nextInt(1, 2 ** 31 - 1),
      schedule: this.schedules.generate(random, undefined),
      settings: this.settings.generate(random, undefined),
    };
  }

  run(
    { settings, seed, schedule }: Draw,
    audit: Audit,
    observer?: Observer,
    system = this.system(settings, seed),
  ): Run {
    return interfere(new Run(system, { seed, audit }, observer), schedule.value).settle(this.settleSteps);
  }

  merged({ value }: Value<Settings>): Settings {
    const given = Object.entries(this.source.settings).filter(([, setting]) => setting !== undefined);
    return { ...value, ...Object.fromEntries(given) };
  }

  sourceOf(settings: Value<Settings>, seed: number): RunSource {
    return { ...this.source, settings: this.merged(settings), seed };
  }

  system(settings: Value<Settings>, seed: number): System {
    return systemFor(this.subject, this.sourceOf(settings, seed));
  }
}
