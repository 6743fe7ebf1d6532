/** The cases that a check must reach for its pass to mean something. */
import type { GmsNote } from '../../../actors/gms/notes.ts';
import { sometimes, type Note, type Property, type World } from '../../../src/index.ts';
import { contextOf } from './cluster-view.ts';

function reaches(name: string, test: (note: GmsNote, by: string, world: World) => boolean): Property {
  return sometimes(name, (world) =>
    (world.notes as readonly Note<GmsNote>[]).some(({ by, note }) => test(note, by, world)),
  );
}

const faultCase = (number: number, what: string): Property =>
  reaches(`fault case ${number}: ${what}`, (note) => note.type === 'faulted' && note.faultCase === number);
const trigger = (name: string, what: string): Property =>
  reaches(`an epoch ends because ${what}`, (note) => note.type === 'epochPlanned' && note.trigger === name);

export const cases = {
  swapsGlobalPages: faultCase(1, 'a global hit on a node that holds global pages'),
  swapsLocalPage: faultCase(2, 'a global hit on a node with only local pages'),
  readsDisk: faultCase(3, 'the page is on disk'),
  copiesSharedPage: faultCase(4, "the page is in another node's local memory"),
  epochRunsOut: trigger('duration', 'T has passed'),
  epochFills: trigger('replaced', 'M pages are replaced'),
  epochGoesStale: trigger('inaccurate', 'its ages are inaccurate'),
  nothingIsIdle: reaches('MinAge is 0', (note) => note.type === 'epochPlanned' && note.epoch.minAge === 0),
  dropsDuplicate: reaches(
    'a duplicate is dropped',
    (note) => note.type === 'discarded' && note.reason === 'duplicate',
  ),
  replacesPage: reaches(
    'a putpage replaces a page',
    (note) => note.type === 'discarded' && note.reason === 'replaced',
  ),
  cleansPage: reaches('a dirty page is written', (note) => note.type === 'cleaned'),
  timesOut: reaches('a getpage times out', (note) => note.type === 'timedOut'),
} as const;

export const electionCases = {
  electsMaster: reaches('a new master is elected', (note) => note.type === 'elected'),
  electsInitiator: reaches('a new initiator is elected', (note, _by, world) => {
    return (
      note.type === 'viewIssued' &&
      note.view.members.some((member) => {
        const sitting = contextOf(world, member).epoch?.initiator;
        return sitting !== undefined && !note.view.members.includes(sitting);
      })
    );
  }),
} as const;
