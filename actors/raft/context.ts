import { recipes, type Address, type Effects } from '../../src/index.ts';
import type { Entry, RaftEvent, RaftMessage } from './messages.ts';
import { emptyStore, type Store } from './store.ts';

export interface Settings {
  /** The cluster until an entry says otherwise. */
  readonly founders: readonly Address[];
  /** An election timeout lasts from once to twice this long. */
  readonly electionMicros: number;
  readonly heartbeatMicros: number;
  /** The most entries in one message. */
  readonly batch: number;
}

/** What a server has on disk before it answers any message. */
export interface Durable {
  settings: Settings;
  self: Address;
  term: number;
  votedFor: Address | undefined;
  log: Entry[];
}

export interface Server extends Durable {
  /** Whom it has heard from since its last timeout or change of term. */
  leader: Address | undefined;
  commitIndex: number;
  /** The committed entries, applied. */
  store: Store;
  /** A candidate's. */
  votes: Address[];
  /** A leader's: for each other server, the next entry to send, and the last that it is known to have. */
  progress: Map<Address, { next: number; match: number }>;
}

export type RaftEffects = Effects<RaftEvent, RaftMessage>;

export const serverRecipes = recipes<Server, RaftEvent, RaftMessage>();

export function durable({ settings, self, term, votedFor, log }: Durable): Durable {
  return { settings, self, term, votedFor, log };
}

export function booted(disk: Durable): Server {
  return { ...disk, leader: undefined, commitIndex: 0, store: emptyStore(), votes: [], progress: new Map() };
}

export function termAt({ log }: Pick<Durable, 'log'>, index: number): number {
  return log[index - 1]?.term ?? 0;
}

/** The index of the latest change of membership, or 0. */
export function lastChange({ log }: Pick<Durable, 'log'>): number {
  return log.findLastIndex(({ command }) => command.type === 'members') + 1;
}

/** A change counts as soon as it is in the log, committed or not. */
export function membersOf(server: Readonly<Durable>): readonly Address[] {
  const command = server.log[lastChange(server) - 1]?.command;
  return command?.type === 'members' ? command.members : server.settings.founders;
}

export function othersOf(server: Readonly<Durable>): Address[] {
  return membersOf(server).filter((member) => member !== server.self);
}
