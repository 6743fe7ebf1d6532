import { defineExperiment, numericClaim } from '../../../src/index.ts';
import { breakEven, compare, conclusion, isOverwhelmed, overwhelms } from './claims.ts';
import { ethernetShape } from './ethernet.ts';
import { drawn, runFigure, within } from './figures.ts';
import { meanOf, workloadNote } from './measure.ts';

export const broadcast = defineExperiment({
  paper: 'placement-thesis',
  id: 'caching-broadcast',
  title: 'File caching on an Ethernet with broadcast (Figures 4.11 and 4.15)',
  workload: workloadNote,
  run(options) {
    const network = { topology: 'ethernet-broadcast', delay: '5ms' } as const;
    const small = runFigure({ ...network, number: '4.11', machines: 5 }, options);
    const large = runFigure({ ...network, number: '4.15', machines: 10 }, options);
    const { low, oneFile, high } = ethernetShape(small);
    const upToFour = large.filter(({ ratio }) => ratio <= 4);
    const hump = large.reduce((a, b) => (meanOf(b.adaptive) > meanOf(a.adaptive) ? b : a)).ratio;
    const recovery = large.find(({ always }) => !isOverwhelmed(always))?.ratio;
    return {
      ...drawn([...small, ...large]),
      claims: [
        conclusion(
          {
            id: 'like-without',
            reason:
              'It does behave like our Ethernet without broadcast, where a single file is no exception either (see one-file there).',
            statement: 'Five machines behave as they do without broadcast (4.5.5).',
          },
          ...low,
          ...oneFile,
          ...high,
        ),
        conclusion(
          {
            id: 'always-copes',
            statement: 'With broadcast, always caching no longer overwhelms five machines (4.5.5).',
          },
          overwhelms('at every ratio', small, 'always', false),
        ),
        conclusion(
          {
            id: 'caching-low',
            statement:
              'With ten machines and low to medium ratios, both ways of caching lose to never caching (4.5.6).',
          },
          compare('up to α = 4', upToFour, 'always', 'trails', 'never'),
          compare('up to α = 4', upToFour, 'adaptive', 'trails', 'never'),
        ),
        conclusion(
          { id: 'caching-high', statement: 'With ten machines and higher ratios, both win (4.5.6).' },
          compare('at high ratios', within(large, 'high'), 'always', 'beats', 'never'),
          compare('at high ratios', within(large, 'high'), 'adaptive', 'beats', 'never'),
        ),
        numericClaim({
          id: 'hump',
          reason:
            'The curve falls throughout. The rule allows about α caches, so a write takes about 2α + 5 frames, but only one access in α + 1 is a write. So the frames for each access fall as α grows, and a hump would need more caches than the rule allows.',
          statement: "The ratio at which the rule's response time peaks, with ten machines (4.5.6).",
          published: 4,
          measured: hump,
          tolerance: { absolute: 1 },
        }),
        numericClaim({
          id: 'break-even',
          statement: 'The ratio at which the rule overtakes never caching, with ten machines (4.5.6).',
          published: 6,
          measured: breakEven(large, 'adaptive'),
          tolerance: { absolute: 2 },
        }),
        conclusion(
          {
            id: 'hump-at-recovery',
            reason: 'Always caching does recover at α = 4, but the curve has no hump (see hump).',
            statement: 'The peak is about where always caching stops overwhelming the system (4.5.6).',
          },
          {
            test: 'the peak is at the first ratio where always is stable and below 2 s',
            measured: `peak at ${hump}, recovery at ${recovery ?? 'no ratio'}`,
            holds: hump === recovery,
          },
        ),
        conclusion(
          {
            id: 'never-then-always',
            statement: 'On an Ethernet, cache never at low ratios and always at higher ones (4.6).',
          },
          ...ethernetShape([...small, ...large]).advice,
        ),
      ],
    };
  },
});
