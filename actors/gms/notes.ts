/** What the machines note, for invariants, tours and taps. */
import type { Address } from '../../src/index.ts';
import type { StoredNote } from '../hardware/index.ts';
import type { AgeSummary, Epoch, EpochTrigger } from './epoch.ts';
import type { PageId } from './pages.ts';
import type { View } from './view.ts';

export type DiscardReason =
  /** The placement policy named no target: under GMS, the page is older than MinAge. */
  | 'policy'
  /** It was the oldest on a node that received a putpage. */
  | 'replaced'
  /** Another copy is in the cluster, or may be. */
  | 'duplicate'
  /** The node has no settled view, or is leaving. */
  | 'reconfiguring'
  /** Its owner has crashed. */
  | 'orphan'
  /** It arrived where the oldest page is dirty and no frame is free. */
  | 'full'
  /** The directory did not answer in time. */
  | 'unanswered';

export type GmsNote =
  | StoredNote
  | { type: 'booted' }
  /** `faultCase` is the paper's: 1 and 2 from global memory, 3 from disk, 4 from another's local memory. */
  | { type: 'faulted'; page: PageId; version: number; faultCase: 1 | 2 | 3 | 4; boot: number }
  | { type: 'timedOut'; page: PageId }
  | { type: 'dirtied'; page: PageId; version: number; boot: number }
  | { type: 'cleaned'; page: PageId; version: number }
  /** The page that a node took for its oldest, with its boosted age at the time `at`. */
  | { type: 'selected'; page: PageId; ageMicros: number; at: number }
  | { type: 'placed'; page: PageId; ageMicros: number; epoch: Epoch | undefined; target: Address | undefined }
  | { type: 'forwarded'; page: PageId; target: Address }
  /** A global copy has come to a node, or gone from it to a faulting one. */
  | { type: 'received'; page: PageId }
  | { type: 'returned'; page: PageId }
  /** A putpage that was sent in the view with this id. */
  | { type: 'refused'; page: PageId; view: number }
  /** A directory denies a global copy, since it knows of copies on `holders`. */
  | { type: 'denied'; page: PageId; holders: Address[] }
  | { type: 'adopted'; before: View | undefined }
  | { type: 'discarded'; page: PageId; reason: DiscardReason }
  | { type: 'summarised'; summary: AgeSummary; at: number }
  | { type: 'epochPlanned'; epoch: Epoch; trigger: EpochTrigger; summaries: (AgeSummary | undefined)[] }
  | { type: 'elected' }
  | { type: 'viewIssued'; view: View };
