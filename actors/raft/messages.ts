import type { Address, ClientAnswer, ClientRequest, RegisterCall } from '../../src/index.ts';

export type Command =
  /** A new leader's first entry, through which it commits those of earlier terms. */
  | { type: 'nothing' }
  | { type: 'call'; client: Address; id: number; call: RegisterCall }
  | { type: 'members'; members: Address[] };

export interface Entry {
  term: number;
  command: Command;
}

/** The paper's two RPCs. Entries are numbered from 1. */
export type PeerMessage =
  | { type: 'requestVote'; term: number; candidate: Address; lastIndex: number; lastTerm: number }
  | { type: 'vote'; term: number; granted: boolean }
  | {
      type: 'append';
      term: number;
      previousIndex: number;
      previousTerm: number;
      entries: Entry[];
      commitIndex: number;
    }
  /** The sender's log matches the leader's up to `index`. */
  | { type: 'appended'; term: number; index: number }
  /** The sender's log can match the leader's no further than `index`. */
  | { type: 'refused'; term: number; index: number };

export type RaftEvent =
  | PeerMessage
  | ClientRequest<RegisterCall>
  | { type: 'timeout' | 'heartbeat' }
  /** An operator's commands, which only a leader takes. */
  | { type: 'add' | 'remove'; server: Address };

export type RaftMessage = PeerMessage | ClientAnswer<unknown>;

export type RaftNote = { type: 'elected' } | { type: 'committed' };
