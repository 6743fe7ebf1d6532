/**
 * The messages of Kyrimis's file caching protocol (chapter 4 of the thesis). A block's contents are a
 * version number. Fault model: messages may be delayed and reordered, but none is lost and no machine crashes.
 */
import type { Address, RegisterCall } from '../../src/index.ts';

/** The caches of a file, as the server listed them after `edition` changes. */
export interface Listing {
  edition: number;
  caches: Address[];
}

export interface Access {
  kind: 'read' | 'write';
  block: number;
}

/** What one process does between opening a file and closing it. */
export interface Job {
  file: number;
  /** The file's read/write ratio α, as its application declares it. */
  ratio: number;
  accesses: Access[];
}

/** `path` starts with the reader and lists the copies passed since. The block goes back the same way. */
export type Read = { type: 'read'; block: number; path: Address[] };
export type Block = { type: 'block'; block: number; version: number; path: Address[] };
export type Lock = { type: 'lock'; block: number; writer: Address };
export type Acknowledged = { type: 'acknowledged' };

export type CopyMessage =
  | Read
  | Block
  | Lock
  | Acknowledged
  | { type: 'write'; block: number; version: number; writer: Address }
  | { type: 'unlock'; block: number; writer: Address }
  | { type: 'decide'; users: number; ratio: number }
  | { type: 'used'; reads: number; writes: number };

export type DirectoryMessage =
  | Acknowledged
  | { type: 'open' | 'close'; machine: number }
  | { type: 'change'; machine: number; caching: boolean };

export type RosterMessage =
  | { type: 'announce'; listing: Listing; replyTo: Address }
  | { type: 'listed'; listing: Listing }
  | { type: 'beginWrite' }
  | { type: 'endWrite' };

export type ProcessMessage =
  | Block
  | { type: 'start'; job: Job; arrivedAt: number }
  /** `users` is m + n: the other machines that cache the file or have it open. */
  | { type: 'opened'; users: number; listing: Listing }
  | { type: 'decided' }
  | { type: 'caches'; caches: Address[] }
  /** The server's grant numbers the write. A cache's says 0. */
  | { type: 'granted'; version: number }
  | { type: 'written' };

export type Addressed = CopyMessage | DirectoryMessage | RosterMessage | ProcessMessage;
export type Broadcast = { type: 'broadcast'; to: Address[]; message: Addressed };
export type Exited = { type: 'exited' };
export type FileCachingMessage = Addressed | Broadcast | Exited;

/** An access, as a call of the register that its block should be. */
export type BlockCall = RegisterCall<number> & { file: number; block: number };

export type FileCachingNote =
  | { type: 'readBegan'; file: number; block: number }
  | { type: 'readEnded' | 'writeEnded'; file: number; block: number; version: number }
  | { type: 'invoke'; call: BlockCall }
  | { type: 'ok'; result: number | null }
  | { type: 'processEnded'; arrivedAt: number }
  | { type: 'intercepted' | 'cachedEnRoute' | 'blockRefused' };
