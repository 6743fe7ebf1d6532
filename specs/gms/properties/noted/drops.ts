/** The part of "epochs approximate LRU" that says when a page may leave the cluster's memory. */
import type { GmsNote } from '../../../../actors/gms/notes.ts';
import { monitor, type Address, type Note, type World } from '../../../../src/index.ts';
import { claims } from '../claims.ts';
import { contextOf, globalCopies, nameOf } from '../cluster-view.ts';
import { homeOf, isFile } from '../pages.ts';

type NoteOf<Type extends GmsNote['type']> = Extract<GmsNote, { type: Type }>;

function notesOf<Type extends GmsNote['type']>(world: World, by: Address, type: Type): NoteOf<Type>[] {
  return (world.notes as readonly Note<GmsNote>[])
    .filter((each) => each.by === by && each.note.type === type)
    .map(({ note }) => note as NoteOf<Type>);
}

/** Whether the node has just taken in a page that it had no spare frame for. */
function hadToReplace(world: World, by: Address): boolean {
  const { free, profile } = contextOf(world, by);
  return notesOf(world, by, 'received').length > 0 && free <= profile.freeHigh;
}

/** Whether the reason that a node gives for a discard is true, as far as the world still shows it. */
function isJustified(world: World, by: Address, { page, reason }: NoteOf<'discarded'>): boolean {
  const { settings, view, awaited, departing, lent, local, global, leaving, free } = contextOf(world, by);
  const { peers } = settings;
  const noted = (type: 'selected' | 'cleaned' | 'received'): boolean =>
    notesOf(world, by, type).some((note) => note.page === page);
  const placedOn = notesOf(world, by, 'placed').filter((note) => note.page === page);
  const adoptions = notesOf(world, by, 'adopted');
  switch (reason) {
    case 'policy':
      return placedOn.some(({ target }) => target === undefined);
    case 'replaced':
      // A dirty page was judged when it was selected.
      return (noted('cleaned') && placedOn.length === 0) || (noted('selected') && hadToReplace(world, by));
    case 'full':
      return (
        free <= 0 &&
        noted('received') &&
        notesOf(world, by, 'selected').some((note) => leaving.get(note.page)?.dirty)
      );
    case 'duplicate':
      if (lent.has(page) || local.frames.has(page) || global.frames.has(page)) return true;
      if (!isFile(peers, page)) return globalCopies(world).some((copy) => copy.page === page);
      // Otherwise its directory must have been asked, whose denial is judged when it is made.
      return placedOn.length > 0 || !(noted('selected') || noted('cleaned'));
    case 'orphan': {
      if (isFile(peers, page)) return false;
      const owner = peers.indexOf(homeOf(peers, page));
      return adoptions.some(({ before }) => before?.boots[owner] !== view?.boots[owner]);
    }
    case 'reconfiguring':
      return (
        departing ||
        adoptions.length > 0 ||
        ((noted('selected') || noted('cleaned')) && (!view || awaited.length > 0)) ||
        notesOf(world, by, 'refused').some((note) => note.page === page && note.view !== view?.id)
      );
    case 'unanswered':
      return isFile(peers, page) && !noted('selected') && !noted('cleaned');
  }
}

export const dropsFollowRules = monitor<GmsNote>(claims.drops, ({ by, note }, world) => {
  if (note.type === 'denied') {
    return (
      note.holders.length > 0 ||
      `${by} keeps the last copy of ${nameOf(world, note.page)} out of global memory`
    );
  }
  if (note.type === 'discarded') {
    return (
      isJustified(world, by, note) ||
      `${by} dropped ${nameOf(world, note.page)} as "${note.reason}", which is not so`
    );
  }
  if (note.type !== 'selected') return true;
  const { page } = note;
  const waiting = contextOf(world, by).leaving.get(page);
  if (waiting) {
    return (
      waiting.fate === undefined ||
      hadToReplace(world, by) ||
      `${by} will drop ${nameOf(world, page)} as "${waiting.fate}", which is not so`
    );
  }
  return (
    [...notesOf(world, by, 'discarded'), ...notesOf(world, by, 'forwarded')].some(
      (each) => each.page === page,
    ) || `${by} evicted ${nameOf(world, page)}, and neither forwarded nor discarded it`
  );
});
