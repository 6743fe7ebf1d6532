/** How many generated runs it takes to find each known bug: with the styles mixed as `check` has them, and with each alone. */
import { readdirSync } from 'node:fs';
import { systemOf } from 'swapmeet';
import { Campaign } from '../../dist/src/check/generated/campaign.js';
import { Pool } from '../../src/sweep/pool.ts';

const SEEDS = 10;
const MOST_RUNS = 5000;
/** No style has much more than this of the mixed runs. */
const MOST_RUNS_ALONE = 2500;
const mixes = {
  mixed: undefined,
  'no restarts': ['steps', 'episodes'],
  steps: ['steps'],
  episodes: ['episodes'],
  restarts: ['restarts'],
};
const styles = Object.keys(mixes);
const url = (path) => new URL(path, import.meta.url).href;

async function knownBugs() {
  const broken = readdirSync(new URL('../../specs/broken/', import.meta.url)).map((file) => {
    const name = file.replace(/\.ts$/, '');
    return { name, module: url(`../../dist/specs/broken/${name}.js`) };
  });
  const others = await Promise.all(
    ['paxos', 'chain', 'small-raft'].map(async (protocol) => {
      const module = url(`./protocols/${protocol}.ts`);
      const { bugs } = await import(module);
      return bugs.map((bug) => ({ name: `${protocol}: ${bug}`, module, settings: { bug } }));
    }),
  );
  return [...broken, ...others.flat()];
}

/** A thread's task. A miss is Infinity. */
export async function hunt({ module, settings, style }) {
  const scenario = (await import(module)).default;
  // These draw no settings, and would build their machines anew for every run.
  const spec = settings ? systemOf(scenario, settings) : scenario;
  const runs = [];
  const lengths = [];
  // Once most seeds have missed, the rest can change neither the median nor the worst.
  const isSettled = () => style !== 'mixed' && 2 * runs.filter((count) => count === Infinity).length >= SEEDS;
  for (let seed = 1; seed <= SEEDS && !isSettled(); seed++) {
    const campaign = new Campaign(spec, {
      seed,
      runs: mixes[style]?.length === 1 ? MOST_RUNS_ALONE : MOST_RUNS,
      styles: mixes[style],
    });
    for (let batch; (batch = campaign.nextBatch());) campaign.absorb(campaign.run(batch));
    runs.push(campaign.failed ? campaign.runsMade : Infinity);
    if (campaign.failed && style === 'mixed' && /raft|paxos|chain/.test(module))
      lengths.push(campaign.outcome().counterexample.moves.length);
  }
  while (runs.length < SEEDS) runs.push(Infinity);
  return { runs: runs.sort((a, b) => a - b || 0), lengths };
}

const shown = (runs) => (runs === Infinity ? '–' : runs.toLocaleString('en-US'));
const summary = ({ runs }) => `${shown(runs[SEEDS >> 1])} / ${shown(runs.at(-1))}`;

/** `only` keeps the bugs whose names match it. */
export async function bugsTable(only = process.env.SWAPMEET_BUGS ?? '') {
  const pool = new Pool();
  const bugs = (await knownBugs()).filter(({ name }) => new RegExp(only).test(name));
  const rows = [];
  const waiting = bugs.entries();
  const lane = async () => {
    for (const [index, { name, ...bug }] of waiting) {
      const results = [];
      for (const style of styles)
        results.push(await pool.run({ module: import.meta.url, name: 'hunt', input: { ...bug, style } }));
      const [{ runs, lengths }] = results;
      const longest = lengths.length > 0 ? Math.max(...lengths) : null;
      rows[index] = [name, runs.filter(Number.isFinite).length, ...results.map(summary), longest];
      console.error(rows[index].join(' | '));
    }
  };
  try {
    await Promise.all(Array.from({ length: pool.size }, lane));
    const note = `Median / worst runs to a failure over ${SEEDS} seeds; – is none in ${shown(MOST_RUNS)}, or ${shown(MOST_RUNS_ALONE)} alone. "Steps" is the longest counterexample.`;
    return { columns: ['Bug', 'Seeds', ...styles, 'Steps'], rows, note };
  } finally {
    await pool.close();
  }
}
