import { sum } from '../../../../actors/sum.ts';
import { numericClaim, present } from '../../../../src/index.ts';
import { programs, programsNote, defineReplay, type Application } from '../global-memory/applications.ts';
import { wordedClaim } from '../global-memory/published.ts';
import { paper, upTo } from './network.ts';

/** The share of all references, in percent, that goes to each position of the LRU stack, from the top. */
function referencePercents({ misses }: Application): number[] {
  const references = present(misses[0], 'the references');
  return misses
    .slice(1)
    .map((left, above) => (100 * (present(misses[above], 'the misses') - left)) / references);
}

const bottom = (percents: number[], share: number): number[] =>
  percents.slice(Math.floor((1 - share) * percents.length));
const bands = 50;

export const figure5 = defineReplay({
  paper,
  id: 'figure-5',
  title: 'References by position in the LRU stack',
  workload: `${programsNote} Like the paper's compressed traces, they leave out most references to the top of the stack, which inflates the rest.`,
  run(options) {
    const stacks = programs(options).map((program) => ({
      name: program.name,
      percents: referencePercents(program),
    }));
    return {
      claims: [
        numericClaim({
          id: 'long-tail',
          statement:
            'No position in the bottom 95% of the stack gets 1% of the references: the most that one gets',
          published: 1,
          measured: stacks.flatMap(({ percents }) => bottom(percents, 0.95)).reduce((a, b) => Math.max(a, b)),
          unit: '%',
          tolerance: { between: [0, 1] },
          reason:
            "The compiler's trace is thinned to 97,520 references, which inflates every share. Among 33 million unthinned references, no such position gets 0.01%.",
        }),
        wordedClaim({
          id: 'cold-bottom',
          statement: 'The bottom 70% is very rarely used: the most that all of it gets in one program',
          published: 'very little',
          measured: Math.max(...stacks.map(({ percents }) => sum(bottom(percents, 0.7)))),
          unit: '%',
          between: [0, 5],
        }),
      ],
      plots: [
        {
          kind: 'lines',
          title: 'Probability of reference',
          x: { label: 'Position from the top of the stack', unit: '%' },
          y: { label: 'References to one position', unit: '%', log: true },
          series: stacks.map(({ name, percents }) => ({
            name,
            points: upTo(bands).map((band) => {
              const within = percents.slice(
                Math.floor(((band - 1) * percents.length) / bands),
                Math.ceil((band * percents.length) / bands),
              );
              return { x: (100 * band) / bands, y: Math.max(...within) };
            }),
          })),
          references: [{ axis: 'y', value: 1, label: 'published bound' }],
          note: 'Each point is the busiest position in a fiftieth of the stack.',
        },
      ],
    };
  },
});
