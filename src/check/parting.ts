/** In words, how a run that followed a change has left its record. */
import { describeFault } from '../kernel/fault-text.ts';
import type { Followed } from './follow.ts';
import type { SavedRun } from './saved-run.ts';
import { stepIn } from './transcript.ts';

const MOST_LISTED = 5;

function describeMove({ moves, topics }: SavedRun, step: number): string {
  const [move, topic] = [moves[step], topics?.[step]];
  if (move?.kind === 'fault') return describeFault(move.fault);
  if (topic)
    return `${move?.kind} ${topic.purpose === 'timer' ? `${topic.to}: timer` : `${topic.from} → ${topic.to}:`} ${topic.type}`;
  return move && 'id' in move ? `${move.kind} ${move.id}` : 'next';
}

function compared(saved: SavedRun, run: SavedRun, step: number): string[] {
  const [then, now] = [stepIn(saved.transcript ?? '', step), stepIn(run.transcript ?? '', step)];
  if (then.length > 0 && then.join() === now.join())
    return ['This step reads the same, so it differs in a context, a timer or what it sent:', ...now];
  return [...(then.length > 0 ? ['As saved:', ...then] : []), ...(now.length > 0 ? ['Now:', ...now] : [])];
}

export function describeParting(
  saved: SavedRun,
  { run, applied, leftOut }: Followed,
  step: number | undefined,
): string[] {
  const own = run.moves.length - applied;
  const more = leftOut.length - MOST_LISTED;
  const omitted = [
    'These no longer apply, so the run may test less than it did:',
    ...leftOut.slice(0, MOST_LISTED).map((at) => `${String(at).padStart(4)}  ${describeMove(saved, at)}`),
    ...(more > 0 ? [`      and ${more} more`] : []),
  ];
  return [
    `It parted from the record ${step === undefined ? 'only in that' : 'there'}, and followed ${applied} of the ` +
      `${saved.moves.length} saved moves${own > 0 ? `, with ${own} more of its own` : ''}.`,
    ...(saved.violation ? [`The record ended in a violation of "${saved.violation.property}".`] : []),
    ...(step === undefined ? [] : compared(saved, run, step)),
    ...(leftOut.length > 0 ? omitted : []),
  ];
}
