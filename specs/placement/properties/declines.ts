/** The model works out which requests come to nothing. The notes that say so are judged by that, not believed. */
import type { PlacementNote } from '../../../actors/placement/messages.ts';
import type { Address } from '../../../src/index.ts';
import { conduct } from './claims.ts';
import type { Step } from './sight.ts';

export interface Decline {
  readonly by: Address;
  /** What the reason must mention. */
  readonly word?: string | undefined;
}

export function judgeDeclines(due: readonly Decline[], step: Step): void {
  for (const { by, word = '' } of due) {
    const explains = (note: PlacementNote): boolean =>
      note.type === 'declined' && !!note.reason && note.reason.includes(word);
    if (!step.world.notes.some((noted) => noted.by === by && explains(noted.note as PlacementNote)))
      step.refute(conduct.declines, `${by} drops a request, and does not say why`);
  }
}
