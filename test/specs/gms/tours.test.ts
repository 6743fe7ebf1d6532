import { expect, test } from 'vitest';
import { catalog } from '../../../specs/catalog.ts';
import { gmsCluster, gmsSpec, initiator, node } from '../../../specs/gms/index.ts';
import { nameOf, noted, sent } from '../../../specs/gms/tours/cluster.ts';
import { defineTour, playTour, Simulation, Stepper, systemOf, type Tour } from '../../../src/index.ts';
import { swapmeet } from '../../support/cli.ts';

/** Plays a tour. `at` goes to the step whose caption says this, and gives what is then so. */
async function played(name: string) {
  const tour = (await catalog.tours![name]!()) as Tour;
  const { stepper, captions } = playTour(tour);
  const problems = stepper.problems();
  const at = (words: string) => {
    const [index, caption] =
      [...captions].find(([, text]) => text.includes(words)) ?? expect.fail(`no caption says "${words}"`);
    const step = stepper.jump(index);
    const { world } = stepper;
    const pages = (kind: 'local' | 'global') =>
      Object.fromEntries(
        world
          .all(node)
          .map(({ host, context }) => [
            host,
            [...context[kind].frames.keys()].map((page) => nameOf(world, page)).sort(),
          ]),
      );
    return { step, caption, local: pages('local'), global: pages('global') };
  };
  const eventsBetween = (from: number, to: number) => {
    stepper.jump(to);
    return stepper
      .history(to - from + 1)
      .flatMap(({ deliveries }) => deliveries.map(({ event }) => event.type));
  };
  return { tour, stepper, problems, at, eventsBetween };
}

test('case 1: a global page leaves for the one that comes', async () => {
  const { at, problems } = await played('fault-case-1');
  const [before, after] = [at('two global pages'), at('That is case 1')];
  expect([before.local.n0, before.global.n0, before.global.n2]).toEqual([
    [],
    ['file:2', 'file:3'],
    ['file:1'],
  ]);
  expect([after.local.n0, after.global.n0, after.global.n2]).toEqual([['file:1'], ['file:3'], ['file:2']]);
  expect(noted(after.step, 'faulted')?.faultCase).toBe(1);
  expect(problems).toEqual([]);
});

test('case 2: the least recently used local page is traded, and no disk is read', async () => {
  const { at, eventsBetween, problems } = await played('fault-case-2');
  const [asked, after] = [at('least recently used local page, n0:2'), at('That is case 2')];
  expect(asked.global.n0).toEqual([]);
  expect(after.local.n0).toEqual(['n0:1', 'n0:3', 'n0:4']);
  expect(Object.values(after.global).flat()).toEqual(['n0:2']);
  expect(eventsBetween(asked.step.index, after.step.index)).not.toContain('diskRead');
  expect(noted(after.step, 'faulted')?.faultCase).toBe(2);
  expect(problems).toEqual([]);
});

test("case 3: an idle node's oldest page leaves the cluster, unwritten", async () => {
  const { at, eventsBetween, problems } = await played('fault-case-3');
  const [before, after] = [at('evicts its oldest page, n0:10'), at('That is case 3')];
  const { to } = sent(before.step, 'putpage')!;
  expect(at('discards its oldest page').caption).toContain(`${to}:d`);
  expect([after.local[to], after.global[to]]).toEqual([[`${to}:a`, `${to}:b`, `${to}:c`], ['n0:10']]);
  expect(after.local.n0).toEqual(['n0:20', 'n0:30', 'n0:40']);
  expect(eventsBetween(0, after.step.index)).not.toContain('diskWrite');
  expect(noted(after.step, 'faulted')?.faultCase).toBe(3);
  expect(problems).toEqual([]);
});

test('case 4: both nodes end up with the page, which the server sent once', async () => {
  const { at, eventsBetween, problems } = await played('fault-case-4');
  const { step, local } = at('That is case 4');
  expect([local.n0, local.n1]).toEqual([['file:2', 'n0:2', 'n0:3'], ['file:2']]);
  expect(eventsBetween(0, step.index).filter((type) => type === 'fileRead')).toHaveLength(1);
  expect(noted(step, 'faulted')?.faultCase).toBe(4);
  expect(problems).toEqual([]);
});

test('an epoch ends when its initiator has its weight in pages, and the office moves', async () => {
  const { at, stepper, problems } = await played('epoch-change');
  const inOffice = () =>
    stepper.world
      .all(initiator)
      .filter(({ context }) => context.office)
      .map(({ host }) => host);
  at('has begun');
  const [first] = inOffice();
  const { epoch } = stepper.world.actor(first!, node).context;
  expect(at('as many pages as its weight').global[first!]).toHaveLength(Math.max(...epoch!.weights));
  const { caption } = at('Every node is in epoch');
  expect(inOffice()).toHaveLength(1);
  expect(inOffice()).not.toEqual([first]);
  expect(caption).toContain(`${inOffice()[0]} has the largest weight`);
  expect(problems).toEqual([]);
});

test('after the initiator crashes, a survivor takes the office', async () => {
  const { at, stepper, problems } = await played('initiator-crash');
  const gathering = () =>
    stepper.world
      .all(initiator)
      .filter(({ state }) => state !== 'dormant' && state !== 'down')
      .map(({ host }) => host);
  at('the initiator, ends epoch');
  const [dead] = gathering();
  expect(at('crashes before').step.fault).toEqual({ kind: 'crash', host: dead });
  at('Nobody knows yet');
  expect(gathering()).toEqual([]);
  const { step } = at('now evicts to');
  expect(gathering()).toEqual([sent(step, 'putpage')!.to]);
  expect(gathering()).not.toEqual([dead]);
  expect(problems).toEqual([]);
});

test('the race reads a stale page, and the same schedule does not harm the shipped protocol', async () => {
  const { tour, at, problems } = await played('overtaken-putpage');
  const { step } = at('its own write is gone');
  expect(problems).toEqual([{ step: step.index, text: '"no read of a private page is stale" is violated' }]);
  expect(at('has overtaken').global.n1).toEqual([]);
  expect(at('At last').global.n1).toContain('n0:0');

  const repaired = gmsSpec({
    settings: { nodes: [{ frames: 1, script: 'r0 r1 w0 r1 r0' }, { frames: 3 }], epochPages: 3 },
  });
  const { stepper } = playTour({ ...tour, system: repaired.system } as Tour);
  expect(noted(stepper.last, 'faulted')?.version).toBe(1);
  expect(stepper.problems()).toEqual([]);
});

test('a tour whose step never comes says so', async () => {
  const lost = defineTour(await catalog.tours!['fault-case-2']!(), {
    name: 'lost',
    description: '',
    script: (guide) => void guide.until('a unicorn', () => false),
  });
  expect(() => playTour(lost)).toThrow('the tour lost never comes to a unicorn');
});

test('list shows the tours', async () => {
  expect((await swapmeet(['list', 'epoch-change'])).stdout).toMatch(
    /Guided tours[^]*epoch-change +An epoch ends/,
  );
});

test('the picture accounts for every frame at every step, however many there are', async () => {
  const { tour } = await played('fault-case-3');
  const stepper = new Stepper(systemOf(tour));
  const counts = ({ system, world }: Pick<Simulation, 'system' | 'world'>) =>
    system.picture!(world).panels.map(({ groups }) =>
      groups![0]!.cells.reduce((sum, { count = 1 }) => sum + count, 0),
    );
  while (!stepper.ended && stepper.step()) expect(counts(stepper)).toEqual([4, 4, 4]);

  const workload = Array.from({ length: 9000 }, (_, page) => ({
    page,
    write: page % 3 === 0,
    shared: false,
    host: 0,
    atSeconds: undefined,
  }));
  const large = new Simulation(gmsCluster({ nodes: [{ frames: 8192, workload }, { frames: 8192 }] })).run();
  expect(counts(large)).toEqual([8192, 8192]);
  const cells = large.system.picture!(large.world).panels.flatMap(({ groups }) => groups![0]!.cells);
  expect(cells.length).toBeLessThan(40);
  expect([...new Set(cells.map(({ tone }) => tone))]).toEqual(
    expect.arrayContaining(['blue', 'orange', 'green', 'empty']),
  );
});
