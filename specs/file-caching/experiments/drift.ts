/** The day and night of 4.6: ratios that change in a cycle, known or estimated from history. */
import { strategies } from '../../../actors/file-caching/strategies.ts';
import { defineExperiment } from '../../../src/index.ts';
import { fileCachingScenario } from '../scenario.ts';
import { compare, conclusion } from './claims.ts';
import { cellOf, measure, responseOf, type Batches, type Configuration } from './measure.ts';

const [day, night] = [10, 0.25];

/** The rule with the day's ratio around the clock. */
const fixedRule = fileCachingScenario({
  policy: (situation) => strategies.adaptive({ ...situation, ratio: day }),
});

/** What the figures of the ring recommend for each period. */
const allOrNothing = fileCachingScenario({ policy: ({ ratio }) => ratio === day });

export const drift = defineExperiment({
  paper: 'placement-thesis',
  id: 'caching-drift',
  title: 'File caching when ratios drift (4.6)',
  workload:
    `Ours, as the thesis only proposes it: a ring of five with five files, 10 minutes at α = ${day} and ` +
    `10 at α = ${night} in turn. Intervals are 95%, from the means of 3 whole cycles.`,
  run(options) {
    const periodSeconds = options.quick ? 20 : 600;
    const schedule = { warmupSeconds: 0, batchSeconds: 2 * periodSeconds, batches: 3 };
    const cycle = [day, night].map((ratio) => ({ lasts: `${periodSeconds}s`, ratio }));
    const under = (strategy: Configuration['strategy'] & string): Batches =>
      measure({ cycle, strategy }, options, { schedule });
    const runs = {
      never: under('never'),
      always: under('always'),
      fixed: measure({ cycle }, options, { schedule, scenario: fixedRule }),
      adaptive: under('adaptive'),
      estimated: under('estimated'),
      'estimated, memory 10': measure({ cycle, strategy: 'estimated', memory: 10 }, options, { schedule }),
      'estimated, memory 250': measure({ cycle, strategy: 'estimated', memory: 250 }, options, { schedule }),
      switched: measure({ cycle }, options, { schedule, scenario: allOrNothing }),
    };
    const entries = Object.entries(runs);
    const versus = (
      subject: keyof typeof runs,
      relation: 'beats' | 'matches',
      baseline: keyof typeof runs,
    ): ReturnType<typeof compare> => compare('over the cycle', [runs], subject, relation, baseline);
    return {
      text: "The rule knows each period's ratio as adaptive, keeps the day's as fixed, and learns it as estimated. Switched caches always by day and never by night.",
      tables: [
        {
          columns: ['Strategy', 'Mean response (s)'],
          rows: entries.map(([name, run]) => [name, cellOf(run)]),
        },
      ],
      plots: [
        {
          kind: 'bars',
          title: 'Response time over a cycle of day and night',
          x: { label: 'Strategy' },
          y: { label: 'Mean response', unit: 's' },
          series: [{ name: 'ring of five', points: entries.map(([x, run]) => ({ x, y: responseOf(run) })) }],
        },
      ],
      claims: [
        conclusion(
          {
            id: 'periods',
            statement: 'Where ratios change in a cycle, each period should have its own strategy (4.6).',
          },
          versus('switched', 'beats', 'never'),
          versus('switched', 'beats', 'always'),
          versus('switched', 'beats', 'fixed'),
        ),
        conclusion(
          {
            id: 'rule-by-period',
            reason:
              'The rule beats always caching and a fixed ratio, but only ties with never caching. It loses its gain to the cache that it still allows by night: switched differs in little else, refills its caches each morning too, and is 13% faster.',
            statement: "The rule, given each period's ratio, is such a strategy (4.6).",
          },
          versus('adaptive', 'beats', 'never'),
          versus('adaptive', 'beats', 'always'),
          versus('adaptive', 'beats', 'fixed'),
        ),
        conclusion(
          {
            id: 'history',
            reason:
              'Response times with estimates come within 5% of those with known ratios, but the gain over a fixed ratio is too small to be significant in three cycles. The estimates lose by lag more than by noise: the shorter their memory, the better they do.',
            statement: "A machine can take the ratio from the file's history of use (4.3).",
          },
          versus('estimated', 'matches', 'adaptive'),
          versus('estimated', 'beats', 'fixed'),
        ),
      ],
    };
  },
});
