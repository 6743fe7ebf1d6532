import { defineExperiment, numericClaim, qualitativeClaim } from '../../../src/index.ts';
import { compare, generated, list, localGain, paper, round, speedUp } from './compare.ts';

export const build = defineExperiment({
  paper,
  id: 'tar-gcc-cscope',
  title: 'Table 2: tar, gcc and cscope, alone and together',
  workload: generated(
    'tar and cscope each read a source tree of 17,000 files once; gcc compiles 1,000 of them, each with 150 headers of Zipf popularity.',
  ),
  run({ quick, seed }) {
    const scale = quick ? 1 / 64 : 1;
    const tar = compare({ workload: 'tar', scale }, seed);
    const gcc = compare({ workload: 'gcc', scale }, seed);
    const cscope = compare({ workload: 'cscope', scale }, seed);
    const together = compare({ workload: 'tar-gcc-cscope', scale }, seed);
    const alone = [tar, gcc, cscope].map((pair) => speedUp(pair));
    const table2 = [
      ['tar', tar, -0.5, 0],
      ['gcc', gcc, -0.2, 9.2],
      ['cscope', cscope, -0.6, 0],
      ['together', together, 6.7, 49.6],
    ] as const;
    return {
      claims: [
        qualitativeClaim({
          id: 'table-2-cost',
          statement: 'Replication costs little when tar, gcc or cscope runs alone',
          published: 'speed-ups of -0.5, -0.2, -0.6%',
          measured: list(alone, '%'),
          test: 'none is more than 1% slower',
          holds: alone.every((gain) => gain >= -1),
          calibration: true,
        }),
        qualitativeClaim({
          id: 'table-2-locality',
          statement:
            'Only what reads pages again gains local hits: not tar or cscope, but gcc and the combination',
          published: '0, 0, 9.2, 49.6%',
          measured: list([tar, cscope, gcc, together].map(localGain), '%'),
          test: 'the first two gain under 1%, and the others over 5%',
          holds:
            [tar, cscope].every((pair) => Math.abs(localGain(pair)) < 1) &&
            [gcc, together].every((pair) => localGain(pair) > 5),
        }),
        numericClaim({
          id: 'table-2-gcc',
          statement: 'The local hits that gcc gains alone',
          published: 9.2,
          measured: localGain(gcc),
          unit: '%',
          tolerance: { relative: 0.25 },
          reason:
            'The paper gives no rate of migration. Here even a lone thread is dealt to a random node every 100 ms, ' +
            'so half of its reads are remote to begin with. With migrateEvery=0 the gain is 0.',
        }),
        numericClaim({
          id: 'table-2-together',
          statement: 'The local hits that the combination gains',
          published: 49.6,
          measured: localGain(together),
          unit: '%',
          tolerance: { relative: 0.25 },
          reason:
            'The gain is set by where gcc runs and by how often it reads a page again, and the paper gives neither. ' +
            'Here it spends half its time away from the pages, and reads 150 headers for each file. With migrateEvery=0 ' +
            'it never runs where tar left them, and the gain is several times as large.',
        }),
        qualitativeClaim({
          id: 'table-2-speed-up',
          statement: 'Together they run markedly faster',
          published: '6.7%',
          measured: list([speedUp(together)], '%'),
          test: 'at least half of the published speed-up',
          holds: speedUp(together) >= 6.7 / 2,
          reason:
            "A local page saves 2.2 µs beside gcc's 940 µs of work on it. The published 35 s for 218,000 more local hits " +
            'are 160 µs each, which a gap of 34 ns a line cannot give.',
        }),
      ],
      tables: [
        {
          columns: [
            'Run',
            'Local without (%)',
            'Local with (%)',
            'Local hits gained (%)',
            'Published gain (%)',
            'Speed-up (%)',
            'Published speed-up (%)',
          ],
          rows: table2.map(([name, pair, faster, gained]) => [
            name,
            ...[
              100 * pair.without.localHitRatio,
              100 * pair.replicated.localHitRatio,
              localGain(pair),
              gained,
              speedUp(pair),
              faster,
            ].map(round),
          ]),
        },
      ],
    };
  },
});
