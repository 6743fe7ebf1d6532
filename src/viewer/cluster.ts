import { messageOf } from '../errors.ts';
import type { Transit } from '../kernel/moves.ts';
import type { Conditions } from '../kernel/network.ts';
import { formatMicros } from '../kernel/time.ts';
import { type ActorView, type Message, withDescendants } from '../kernel/world.ts';
import { shorten } from '../kernel/values.ts';
import { nameOfChild } from '../reports/family.ts';
import type { Walk } from '../stepper/walk.ts';
import type { CellGroup, Picture, Tone } from '../kernel/picture.ts';
import { depthOf, headOf } from '../kernel/lineage.ts';
import { type ChildRow, type Cluster, type Flight, some } from './scene.ts';

const MOST_PANELS = 256;
const MOST_CELLS = 64;
const MOST_EDGES = 2000;
const MOST_FLIGHTS = 120;
const MOST_BADGES = 10;
const MOST_CHILDREN = 12;

/** Each host with its actors' states or, where all share one host, each actor. */
function plainPicture({ stepper, narrator }: Walk): Picture {
  const { actors } = stepper.world;
  const alone = actors.every(({ host }) => host === actors[0]?.host);
  const groups = new Map<string, ActorView[]>();
  for (const actor of actors) {
    const name = alone ? actor.address : actor.host;
    const group = groups.get(name) ?? [];
    groups.set(name, group);
    if (alone || !narrator.hides(actor.address)) group.push(actor);
  }
  const panels = [...groups].map(([host, members]) => ({
    host,
    badges: members.map(({ address, state, done }) => ({
      label: address === host ? state : `${address.replace(`${host}/`, '')}: ${state}`,
      tone: done ? ('green' as const) : ('grey' as const),
    })),
  }));
  return { panels };
}

function merged({ label, cells }: CellGroup): CellGroup {
  if (cells.length <= MOST_CELLS) return { label, cells };
  const counts = new Map<Tone, number>();
  for (const { tone, count = 1 } of cells) counts.set(tone, (counts.get(tone) ?? 0) + count);
  return { label, cells: [...counts].map(([tone, count]) => ({ tone, count })) };
}

function bounded({ panels, edges = [], legend = [], caption = '' }: Picture): Picture {
  const hidden = panels.length > MOST_PANELS ? `Showing ${MOST_PANELS} of ${panels.length}. ` : '';
  return {
    panels: panels.slice(0, MOST_PANELS).map(({ badges = [], groups = [], ...panel }) => ({
      ...panel,
      badges: badges.slice(0, MOST_BADGES),
      groups: groups.map(merged),
    })),
    edges: edges.slice(0, MOST_EDGES),
    legend,
    caption: hidden + caption,
  };
}

function pictureOf(walk: Walk): Picture {
  const { system, world } = walk.stepper;
  try {
    return bounded(system.picture?.(world) ?? plainPicture(walk));
  } catch (error) {
    return bounded({ ...plainPicture(walk), caption: `The system's picture threw: ${messageOf(error)}` });
  }
}

function describeConditions({ cut, holding, delay, reorder, loss, duplication }: Conditions): string[] {
  const links = (blocked: Conditions['cut']): string =>
    shorten([...blocked].map(([from, to]) => `${from} → ${[...to].join(',')}`).join('; '), 90);
  return [
    cut.size > 0 && `cut: ${links(cut)}`,
    holding.size > 0 && `held: ${links(holding)}`,
    delay > 0 && `delay ${formatMicros(delay)}`,
    reorder > 0 && `reorder ${formatMicros(reorder)}`,
    loss > 0 && `loss ${loss}`,
    duplication > 0 && `duplication ${duplication}`,
  ].filter((text) => text !== false);
}

function statusOf({ held, waits }: Transit): Flight['status'] {
  if (waits) return 'waiting';
  return held ? 'held' : 'flying';
}

function childrenByPanel(
  { stepper, narrator }: Walk,
  panelOf: (address: string) => string,
): Map<string, ChildRow[]> {
  const { system, world } = stepper;
  const rows = new Map<string, ChildRow[]>();
  for (const head of world.actors.filter(({ address }) => !narrator.hides(address))) {
    const panel = panelOf(head.address);
    // A panel may stand for several actors.
    const owner = head.address === panel ? '' : `${head.address.replace(`${panel}/`, '')}/`;
    for (const { address, state, done } of withDescendants(head.children)) {
      const depth = depthOf(system, address);
      const row = {
        address,
        depth,
        name: (depth === 1 ? owner : '') + nameOfChild(system, address),
        state,
        done,
      };
      if (!rows.get(panel)?.push(row)) rows.set(panel, [row]);
    }
  }
  return rows;
}

export function clusterOf(walk: Walk): Cluster {
  const { stepper, narrator } = walk;
  const { world, simulation, last } = stepper;
  const picture = pictureOf(walk);
  const drawn = new Set(picture.panels.map(({ host }) => host));
  const panelOf = (address: string): string =>
    [address, headOf(stepper.system, address)].find((name) => drawn.has(name)) ?? narrator.hostOf(address);
  const children = childrenByPanel(walk, panelOf);
  const shown = narrator.shown(last);
  const messages: (Message & Pick<Flight, 'status' | 'progress'>)[] = [
    ...shown
      .filter(({ event }) => event.type !== 'carry')
      .map((delivery) => ({ ...delivery, status: 'arrived' as const, progress: 0.5 })),
    ...simulation.inTransit().map((message) => ({ ...message, status: statusOf(message) })),
  ];
  const between = messages.filter(
    ({ from, to }) => panelOf(from) !== panelOf(to) && drawn.has(panelOf(from)) && drawn.has(panelOf(to)),
  );
  const struck = last.fault && 'host' in last.fault ? last.fault.host : undefined;
  const reached = last.index > 0 ? shown[0]?.to : undefined;
  return {
    picture,
    children: picture.panels.map(({ host }) => some(children.get(host) ?? [], MOST_CHILDREN, (row) => row)),
    down: [...new Set(world.actors.filter(({ up }) => !up).map(({ address }) => panelOf(address)))],
    active: struck ?? (reached && panelOf(reached)),
    inFlight: world.inFlight.length,
    flights: between.slice(0, MOST_FLIGHTS).map(({ from, to, event, status, progress }) => ({
      from: panelOf(from),
      to: panelOf(to),
      label: narrator.label(event),
      status,
      progress,
    })),
    conditions: describeConditions(simulation.conditions),
  };
}
