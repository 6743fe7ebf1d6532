/** What else the services of the last step could have drawn. */
import type { Pending } from '../kernel/moves.ts';
import { isChild } from '../kernel/lineage.ts';
import { formatMicros } from '../kernel/time.ts';
import { isServiceTimer, nameOfChild } from '../reports/family.ts';
import type { Narrator } from './narrator.ts';
import type { Option } from './options.ts';
import type { Stepper } from './stepper.ts';

const MOST_TRIED = 24;

/** Each differs from the step in one choice. The kernel does not say whose a choice is, so each is tried. */
export function otherOutcomes(stepper: Stepper, narrator: Narrator): Option[] {
  const { system, last, options } = stepper;
  const drew = last.deliveries.some(
    (delivery) =>
      isServiceTimer(system, delivery) || (delivery.purpose === 'start' && isChild(system, delivery.to)),
  );
  if (!drew) return [];
  const answersIn = (pending: readonly Pending[]): Map<string, Pending> =>
    new Map(pending.filter((each) => isServiceTimer(system, each)).map((each) => [each.to, each]));
  const wordsFor = (answer: Pending): string =>
    narrator.about(answer).label +
    (options.logical ? '' : `, in ${formatMicros(Math.max(0, answer.dueMicros - last.atMicros))}`);
  const drawn = answersIn(stepper.pending());
  const picks = last.choices.map(({ picked }) => picked);
  const variants = last.choices.flatMap(({ options: count, picked }, at) =>
    Array.from({ length: Math.min(count, MOST_TRIED) }, (_, pick) => picks.with(at, pick)).filter(
      (variant) => variant[at] !== picked,
    ),
  );
  return variants.slice(0, MOST_TRIED).flatMap((choices): Option[] => {
    const tried = stepper.tryChoices(choices);
    if (!tried) return [];
    const other = answersIn(tried.pending);
    const [changed] = [...new Set([...drawn.keys(), ...other.keys()])].filter((address) => {
      const [now, then] = [drawn.get(address), other.get(address)];
      return (now && wordsFor(now)) !== (then && wordsFor(then));
    });
    if (changed === undefined) return [];
    const answer = other.get(changed);
    return [
      {
        kind: 'outcome',
        command: `choose ${tried.choices.join(',')}`,
        route: narrator.about((answer ?? drawn.get(changed)) as Pending).route,
        label: answer ? wordsFor(answer) : `${nameOfChild(system, changed)} does not answer`,
        due: 'instead',
      },
    ];
  });
}
