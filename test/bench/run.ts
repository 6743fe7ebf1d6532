/** `npm run bench [-- NAME...]`: every target as a ratio of two medians, measured turn about in this one run. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generateWorkload } from 'swapmeet';
import { renderTable } from '../../src/reports/terminal.ts';
import { hasPublicHistories } from '../support/histories.ts';
import { hasPublicTraces, publicTrace } from '../support/shared.ts';
import { simGrid, simPy, spin } from './peers.ts';

const rounds = 3;
const folder = mkdtempSync(join(tmpdir(), 'swapmeet-bench-'));
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const bin = here('../../dist/src/cli/main.js');
// Loading extra certificates would add the same delay to both sides of every ratio.
const { NODE_EXTRA_CA_CERTS, ...env } = process.env;
const node = (...words) =>
  execFileSync(process.execPath, words, { env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
const measure = (...words) =>
  JSON.parse(
    node('--expose-gc', '--max-old-space-size=8000', '--import', 'tsx', here('measurements.ts'), ...words),
  );
const rate = (count) => (measured) => measured[count] / measured.seconds;

function seconds(...words) {
  const start = performance.now();
  node(...words);
  return (performance.now() - start) / 1000;
}

/** Takes the samples in turn, so that a slow spell hits all alike. A missing peer has no samples. */
function sample(makers, times = rounds) {
  const taken = makers.map(() => []);
  for (let round = 0; round < times; round++)
    makers.forEach((make, index) => make && taken[index].push(make()));
  return taken;
}

function median(samples, read = (value) => value) {
  return samples.map(read).sort((a, b) => a - b)[samples.length >> 1];
}

function row(work, ours, other, bound, limit) {
  if (ours === undefined || other === undefined)
    return [work, ours ?? null, null, null, `${bound} ${limit}`, 'missing'];
  const value = other === null ? ours : ours / other;
  const met = bound === 'at least' ? value >= limit : value <= limit;
  return [
    work,
    ours,
    other,
    other === null ? null : value,
    `${bound} ${Number(limit.toPrecision(3))}`,
    met ? 'met' : 'MISSED',
  ];
}

/** 99% of its references hit in 8,192 frames. */
function hotTrace(references) {
  const path = join(folder, `hot-${references}.trace`);
  const pages = Array.from(
    generateWorkload({ kind: 'zipf', pages: 12_000, references, exponent: 1.32 }, 1),
    ({ page }) => page,
  );
  writeFileSync(path, `${pages.join('\n')}\n`);
  return path;
}

/** A whole `swapmeet run`, with its peak memory. */
function replayCommand(trace) {
  const printPeak = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
  const start = performance.now();
  const output = node(
    '--import',
    printPeak,
    bin,
    'run',
    '--trace',
    trace,
    '--frames',
    '8192',
    '--idle',
    '4x8192',
  );
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: Number(output.trim().split('\n').at(-1)) / 1024,
  };
}

const queueing = () => measure('queueing');

const benchmarks = {
  queueing() {
    const [ours, plain, python, cpp] = sample([
      queueing,
      () => measure('plainQueueing'),
      simPy(folder),
      simGrid(folder),
    ]);
    return [
      row('queueing, requests/s : SimPy', median(ours, rate('requests')), median(python), 'at least', 5),
      row('queueing, requests/s : SimGrid', median(ours, rate('requests')), median(cpp), 'at least', 1.5),
      row(
        'with assign and sendTo, requests/s : recipes',
        median(plain, rate('requests')),
        median(ours, rate('requests')),
        'at least',
        0.5,
      ),
    ];
  },
  replay() {
    const [short, long] = [hotTrace(5e6), hotTrace(5e7)];
    const [ours, bare, linked] = sample(
      ['replay', 'bareLru', 'linkedLru'].map((name) => () => measure(name, short)),
    );
    const [once, tenfold] = sample([() => replayCommand(short), () => replayCommand(long)]);
    const hits = (100 * ours[0].localHits) / ours[0].references;
    const [time, memory] = [(each) => each.seconds, (each) => each.megabytes];
    return [
      row(
        `replay with ${hits.toFixed(1)}% hits, s : bare Map LRU`,
        median(ours, time),
        median(bare, time),
        'at most',
        1,
      ),
      row('the same, s : Map and linked list', median(ours, time), median(linked, time), 'at most', 1),
      row('ten times the trace, s : once', median(tenfold, time), median(once, time), 'at most', 11),
      row(
        'ten times the trace, peak MB : once',
        median(tenfold, memory),
        median(once, memory),
        'at most',
        1.2,
      ),
    ];
  },
  faulting() {
    const [ours, base] = sample([
      hasPublicTraces && (() => measure('faulting', publicTrace('arc/OLTP.lis.gz'))),
      queueing,
    ]);
    return [
      row(
        'GMS on OLTP, events/s : queueing',
        median(ours, rate('events')),
        median(base, rate('events')),
        'at least',
        0.5,
      ),
    ];
  },
  cluster() {
    const [large, small] = sample([() => measure('cluster', '1000'), () => measure('cluster', '10')]);
    return [
      row(
        '1,000 nodes, events/s : 10 nodes',
        median(large, rate('events')),
        median(small, rate('events')),
        'at least',
        1 / 3,
      ),
      row(
        '1,000 nodes, bytes a page',
        median(large, (each) => each.bytesPerPage),
        null,
        'at most',
        200,
      ),
    ];
  },
  search() {
    const [ours, peer] = sample([() => measure('search'), spin(folder)]);
    return [
      row('two-phase commit, states/s : Spin', median(ours, rate('states')), median(peer), 'at least', 0.25),
      row(
        'two-phase commit, bytes a state',
        median(ours, (each) => each.bytesPerState),
        null,
        'at most',
        100,
      ),
    ];
  },
  campaign() {
    const [ours, base] = sample([() => measure('campaign'), queueing]);
    return [
      row(
        'check gms, steps/s : queueing, events/s',
        median(ours, rate('steps')),
        median(base, rate('events')),
        'at least',
        0.05,
      ),
    ];
  },
  sweep() {
    const grid = [
      'sweep',
      'queueing',
      '--vary',
      'clients=20,40,60,80',
      '--replications',
      '4',
      '--set',
      'requests=1000000',
    ];
    const sweep = (workers) => () => seconds(bin, ...grid, '--workers', workers, '--fresh');
    const [one, two] = sample([sweep('1'), sweep('2')]);
    return [row('sweep on one thread, s : on two', median(one), median(two), 'at least', 1.7)];
  },
  histories() {
    const [ours] = sample([hasPublicHistories && (() => measure('histories'))]);
    return [
      row(
        '58 public histories, s',
        median(ours, (each) => each.seconds),
        null,
        'at most',
        10,
      ),
      row(
        'the same, wrong verdicts',
        median(ours, (each) => each.wrong),
        null,
        'at most',
        0,
      ),
    ];
  },
  help() {
    const [ours, bare] = sample([() => seconds(bin, '--help'), () => seconds('-e', '')], 15);
    return [row('--help, s : bare node', median(ours), median(bare), 'at most', 3)];
  },
  seek() {
    const { worstSeconds, keptMegabytes } = measure('seek');
    const work = `worst seek in a million events of GMS (${Math.round(keptMegabytes)} MB kept), s`;
    return [row(work, worstSeconds, null, 'at most', 1)];
  },
  'job-log': () =>
    ['none', 'initial', 'migration', 'both', 'high-load'].map((strategy) => {
      const settings = JSON.stringify({ trace: publicTrace('swf/LCG.swf.gz'), strategy });
      return row(
        `LCG under ${strategy}, s`,
        hasPublicTraces ? measure('jobLog', settings).seconds : undefined,
        null,
        'at most',
        60,
      );
    }),
};

try {
  const known = [...Object.keys(benchmarks), 'bugs'];
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no benchmark ${unknown}; there are ${known.join(', ')}.`);
  const rows = names
    .filter((name) => name !== 'bugs')
    .flatMap((name) => {
      console.error(`measuring ${name}`);
      return benchmarks[name]();
    });
  const note = `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`;
  if (rows.length > 0)
    console.log(
      renderTable({ columns: ['Work', 'swapmeet', 'Against', 'Ratio', 'Target', 'Verdict'], rows, note }),
    );
  // It counts runs, not time, and takes so long that it must be asked for.
  if (names.includes('bugs')) console.log(renderTable(await (await import('./bugs.ts')).bugsTable()));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
