import { initiator } from '../../actors/gms/initiator.ts';
import { master } from '../../actors/gms/master.ts';
import type { NodeContext } from '../../actors/gms/node/context.ts';
import { node } from '../../actors/gms/node/machine.ts';
import { pageName, type PageId } from '../../actors/gms/pages.ts';
import {
  formatMicros,
  type Panel,
  type Picture,
  type PictureCell,
  type Tone,
  type World,
} from '../../src/index.ts';

const MOST_FRAMES_NAMED = 15;
/** A larger memory is drawn in bands of age. */
const AGE_BANDS_MICROS = [1e3, 1e4, 1e5, 1e6, 1e7, 1e8, Infinity];

const tones = {
  local: 'blue',
  dirty: 'orange',
  global: 'green',
  leaving: 'grey',
  awaited: 'purple',
  free: 'empty',
} as const;
const legend: Picture['legend'] = [
  { tone: tones.local, label: 'local' },
  { tone: tones.dirty, label: 'dirty' },
  { tone: tones.global, label: 'global (kept for another node)' },
  { tone: tones.leaving, label: 'leaving' },
  { tone: tones.awaited, label: 'awaited' },
  { tone: tones.free, label: 'free' },
];

interface Frame {
  readonly tone: Tone;
  readonly page: PageId;
  readonly ageMicros: number;
}

const roughly = (micros: number): string => formatMicros(Number(Math.round(micros).toPrecision(2)));

function framesOf({ local, global, leaving }: Readonly<NodeContext>, now: number): Frame[] {
  const frames: Frame[] = [];
  const add = (tone: Tone, page: PageId, usedAt: number): unknown =>
    frames.push({ tone, page, ageMicros: Math.max(0, now - usedAt) });
  for (const [page, { usedAt, dirty }] of local.frames) add(dirty ? tones.dirty : tones.local, page, usedAt);
  for (const [page, { usedAt }] of global.frames) add(tones.global, page, usedAt);
  for (const [page, { usedAt }] of leaving) add(tones.leaving, page, usedAt);
  return frames;
}

function inBands(frames: readonly Frame[]): PictureCell[] {
  const counts = new Map<Tone, number[]>(
    Object.values(tones).map((tone) => [tone, AGE_BANDS_MICROS.map(() => 0)]),
  );
  for (const { tone, ageMicros } of frames) {
    const bands = counts.get(tone) ?? [];
    const band = AGE_BANDS_MICROS.findIndex((limit) => ageMicros < limit);
    bands[band] = (bands[band] ?? 0) + 1;
  }
  const detailOf = (band: number): string =>
    `${formatMicros(AGE_BANDS_MICROS[band - 1] ?? 0)} to ${formatMicros(AGE_BANDS_MICROS[band] ?? 0)} old`;
  return [...counts].flatMap(([tone, bands]) =>
    bands.flatMap((count, band) => (count > 0 ? [{ tone, count, detail: detailOf(band) }] : [])),
  );
}

function memoryOf(context: Readonly<NodeContext>, now: number): NonNullable<Panel['groups']> {
  const { profile, settings, fault, free } = context;
  const frames = framesOf(context, now);
  // A page's name keeps its end, where neighbours differ.
  const nameOf = (page: PageId): string => pageName(settings.peers, page).replace(/\d{3,}(\d{3})$/, '…$1');
  const awaited = fault?.claimed && free >= 0 ? [{ tone: tones.awaited, label: nameOf(fault.page) }] : [];
  if (profile.frames > MOST_FRAMES_NAMED) {
    const oldest = frames.reduce((most, { ageMicros }) => Math.max(most, ageMicros), 0);
    const cells = [...inBands(frames), ...awaited, { tone: tones.free, count: Math.max(0, free) }];
    return [{ label: oldest > 0 ? `frames, oldest page ${roughly(oldest)}` : 'frames', cells }];
  }
  const cells = frames
    .sort((a, b) => a.ageMicros - b.ageMicros)
    .map(({ tone, page, ageMicros }) => ({
      tone,
      label: nameOf(page),
      ...(now > 0 && { detail: roughly(ageMicros) }),
    }));
  const empty = Array.from({ length: Math.max(0, free) }, () => ({ tone: tones.free }));
  return [{ label: 'frames, with page and age', cells: [...awaited, ...cells, ...empty] }];
}

/** Each node's frames, weight and offices. */
export function gmsPicture(world: World): Picture {
  const nodes = world.all(node);
  const hostsWhere = (actors: readonly { host: string }[]): Set<string> =>
    new Set(actors.map(({ host }) => host));
  const initiators = hostsWhere(world.all(initiator).filter(({ context }) => context.office));
  const masters = hostsWhere(world.all(master).filter((actor) => actor.matches('leading')));
  const panels = nodes.map((actor): Panel => {
    const { host, context } = actor;
    const { epoch, profile } = context;
    const weight = epoch?.weights[profile.peer] ?? 0;
    const badges = [
      initiators.has(host) && ({ label: 'initiator', tone: 'purple' } as const),
      masters.has(host) && ({ label: 'master', tone: 'grey' } as const),
      actor.matches({ program: 'faulting' }) && ({ label: 'faulting', tone: 'red' } as const),
    ];
    const gauge = epoch
      ? {
          label: `weight in epoch ${epoch.number}`,
          fraction: weight / (epoch.pages || 1),
          text: `${weight} of ${epoch.pages}`,
        }
      : { label: 'weight', fraction: 0, text: 'no epoch' };
    return {
      host,
      badges: badges.filter((badge) => badge !== false),
      groups: memoryOf(context, world.now),
      gauges: context.settings.policy.epochs === false ? [] : [gauge],
    };
  });
  const drawn = hostsWhere(nodes);
  const servers = [...hostsWhere(world.actors)].filter((host) => !drawn.has(host));
  const [latest] = nodes
    .flatMap(({ context }) => context.epoch ?? [])
    .sort((a, b) => b.view - a.view || b.number - a.number);
  return {
    panels: [...panels, ...servers.map((host) => ({ host, badges: [{ label: 'file server' }] }))],
    legend,
    ...(latest && {
      caption: `Epoch ${latest.number}: M = ${latest.pages}, MinAge = ${roughly(latest.minAge)}`,
    }),
  };
}
