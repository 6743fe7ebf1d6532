import type { SceneRequest } from '../scene.ts';

const VERSION = '1';

type Linked = Pick<SceneRequest, 'position' | 'actor' | 'hardware'>;

/** The fragment that restores a position. */
export function linkTo({ position, actor, hardware }: Linked): string {
  if (!position) return '#';
  const fields = new URLSearchParams({ v: VERSION, step: String(position.step), run: position.print });
  for (const [step, move] of position.moves) fields.append('move', `${step} ${move}`);
  if (actor !== undefined) fields.set('actor', actor);
  if (hardware) fields.set('hardware', 'on');
  fields.set('moves', String(position.moves.length));
  return `#${fields}`;
}

export function readLink(fragment: string): Linked {
  const fields = new URLSearchParams(fragment.replace(/^#/, ''));
  if (fields.size === 0) return { position: undefined };
  if (Number(fields.get('v')) > Number(VERSION)) throw new Error('This link was made by a newer swapmeet.');
  const damaged = (): never => {
    throw new Error('This link is cut short or damaged.');
  };
  const moves = fields.getAll('move').map((text) => {
    const [, step = damaged(), move = ''] = /^(\d+) (.+)$/.exec(text) ?? [];
    return [Number(step), move] as const;
  });
  const step = fields.get('step') ?? '';
  if (fields.get('v') !== VERSION || !/^\d+$/.test(step) || fields.get('moves') !== String(moves.length))
    damaged();
  return {
    position: { step: Number(step), moves, print: fields.get('run') ?? damaged() },
    actor: fields.get('actor') ?? undefined,
    hardware: fields.has('hardware'),
  };
}
