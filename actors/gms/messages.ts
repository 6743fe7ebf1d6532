/** Every message of the Global Memory Service, by receiver. */
import type { Address } from '../../src/index.ts';
import type { AgeSummary, Epoch } from './epoch.ts';
import type { PageId } from './pages.ts';
import type { View } from './view.ts';

/**
 * A ticket names one global copy of a page, from the eviction that makes it until it is fetched or
 * discarded, however often it is forwarded. No two copies ever have the same.
 */
export interface GlobalCopy {
  page: PageId;
  ticket: number;
  hops: number;
}

/** Tells the page's directory what became of a global copy. */
export type CopyNews =
  ({ type: 'moved'; holder: Address } & GlobalCopy) | { type: 'dropped'; page: PageId; ticket: number };

export type DirectoryRequest =
  | CopyNews
  | { type: 'getpage'; page: PageId; request: number }
  /** The sender gives up its local copy, and asks whether it may go to `target`. */
  | { type: 'release'; page: PageId; ticket: number; target: Address }
  | { type: 'forget'; page: PageId };

/** A directory handles each node's requests in the order of `sequence`, which restarts with each view. */
export type DirectoryUpdate = DirectoryRequest & { from: Address; view: number; sequence: number };

/** What one node holds of the pages whose directory is on another. */
export interface Holdings {
  type: 'holdings';
  from: Address;
  view: View;
  copies: GlobalCopy[];
  sharedPages: PageId[];
}

export type DirectoryMessage =
  DirectoryUpdate | Holdings | { type: 'rebuild'; view: number } | { type: 'open' };

export type NodeMessage =
  | CopyNews
  | Holdings
  /** Without a ticket it asks for a copy of a local shared page. */
  | { type: 'fetch'; page: PageId; ticket: number | undefined; requester: Address; request: number }
  | {
      type: 'page';
      page: PageId;
      ticket: number | undefined;
      request: number;
      version: number;
      hint?: unknown;
    }
  /** For the placement policy. */
  | { type: 'hint'; hint: unknown }
  | { type: 'miss'; page: PageId; request: number }
  | ({ type: 'putpage'; view: number; version: number; usedAt: number } & GlobalCopy)
  | { type: 'granted'; page: PageId; ticket: number; view: number }
  | { type: 'duplicate'; page: PageId; ticket: number }
  | { type: 'gather'; view: number; number: number }
  | { type: 'epoch'; epoch: Epoch }
  | { type: 'adopt'; view: View }
  | { type: 'fileData'; page: PageId; request: number; version: number; cached: boolean }
  | { type: 'fileWritten'; page: PageId; request: number };

export type FileRequest =
  | { type: 'fileRead'; page: PageId; request: number }
  | { type: 'fileWrite'; page: PageId; request: number; version: number };

export type InitiatorMessage =
  | { type: 'convene'; view: View }
  | { type: 'appoint'; view: View; epoch: Epoch }
  | { type: 'resign' }
  | { type: 'summary'; peer: number; view: number; number: number; summary: AgeSummary }
  | { type: 'replaced' | 'inaccurate'; view: number; number: number };

export type MasterMessage =
  | { type: 'probe'; peer: number; leading: boolean }
  | { type: 'alive'; peer: number; boot: number; view: number; weight: number; troubled: boolean }
  | { type: 'overruled' }
  | { type: 'checkIn' }
  | { type: 'view'; view: View }
  /** From its own host: a message that the directories needed never came. */
  | { type: 'trouble' }
  | { type: 'weighed'; weight: number };

export type GmsMessage = NodeMessage | DirectoryMessage | FileRequest | InitiatorMessage | MasterMessage;
