/** What the tours share: clusters small enough to watch frame by frame, and ways to find a step. */
import type { GmsMessage } from '../../../actors/gms/messages.ts';
import { node } from '../../../actors/gms/node/machine.ts';
import type { GmsNote } from '../../../actors/gms/notes.ts';
import { pageName, type PageId } from '../../../actors/gms/pages.ts';
import {
  defineScenario,
  type Guide,
  type Message,
  present,
  type Reference,
  type Scenario,
  type Step,
  type World,
} from '../../../src/index.ts';
import { type ClusterOptions, gmsCluster } from '../system.ts';
import { gmsProperties } from '../properties/index.ts';

const SECONDS_APART = 0.1;

/** Reads these pages, a tenth of a second apart. */
export function reads(pages: readonly number[], { from = SECONDS_APART, shared = false } = {}): Reference[] {
  return pages.map((page, index) => ({
    page,
    write: false,
    shared,
    host: 0,
    atSeconds: from + index * SECONDS_APART,
  }));
}

/** Pages 1 to `pages`, over and over. */
export const cycle = (pages: number, length: number): number[] =>
  Array.from({ length }, (_, index) => (index % pages) + 1);

/** A node that nobody uses, full of pages that were last used this many seconds ago. */
export const idleNode = (...ageSeconds: number[]): ClusterOptions['nodes'][number] => ({
  frames: ageSeconds.length,
  residentAges: ageSeconds.map((age) => age * 1e6),
});

export function smallCluster(options: ClusterOptions): Scenario {
  return defineScenario({
    name: 'gms',
    system: () => ({
      ...gmsCluster({ ...options, tuning: { epochPages: 4, ...options.tuning } }),
      properties: gmsProperties({ masters: options.masters ?? false }),
    }),
  });
}

export function nameOf(world: World, page: PageId): string {
  return pageName(world.actor('n0', node).context.settings.peers, page);
}

type NoteOf<T> = Extract<GmsNote, { type: T }> & { readonly by: string };
type MessageOf<T> = Message<GmsMessage & { type: T }> & { readonly id: number };

export function noted<T extends GmsNote['type']>({ notes }: Step, type: T): NoteOf<T> | undefined {
  const found = notes.find(({ note }) => note.type === type);
  return found && ({ ...found.note, by: found.by } as NoteOf<T>);
}

export function sent<T extends GmsMessage['type']>(step: Step, type: T): MessageOf<T> | undefined {
  return step.sent.find(({ event }) => event.type === type) as MessageOf<T> | undefined;
}

/** Runs on to the first step in which `find` finds something, and gives that. */
export function seek<T>(
  guide: Guide,
  what: string,
  find: (step: Step, world: World) => T | undefined | false,
): T {
  const step = guide.until(what, (candidate, world) => !!find(candidate, world));
  return present(find(step, guide.stepper.world) || undefined, what);
}

/** Whether this very message reached its receiver, and not just a carrier on its way. */
export const delivers = ({ deliveries }: Step, message: { readonly id: number }): boolean =>
  deliveries.some(({ id, event }) => id === message.id && event.type !== 'carry');

export type Caption = (step: Step, world: World) => string | undefined | false;

/** Captions things that are under way at once, in whichever order they come about. */
export function sayEach(guide: Guide, ...captions: Caption[]): void {
  const left = new Set(captions);
  guide.until('all that is under way', (step, world) => {
    for (const caption of left) {
      const text = caption(step, world);
      if (!text) continue;
      guide.say(text);
      left.delete(caption);
    }
    return left.size === 0;
  });
}
