/** What a context should not hold: instances of classes, getters, and anything twice. */
import { bytesOf, isRecord, type Binary } from '../data.ts';
import { accessor } from '../values.ts';
import { cycleIn, describeInstance, type Breaches, type Culprit } from './breaches.ts';
import { locate, placeOf, type Image, type Print, type Repeat } from './image.ts';

/** An actor that `holds` something, or an action that `puts` it there. `kind` is the actor's. */
export interface Holder extends Culprit {
  readonly verb: 'holds' | 'puts';
}

export const bothPaths = (repeat: Repeat): string =>
  `${locate(repeat.first)[0] || 'the context'} and ${locate(repeat)[0]}`;

/** Two typed arrays over the same bytes, which a copy would part. */
function overlap(views: readonly Print[]): [Print, Print] | undefined {
  const spans = views.length > 1 ? views.map(({ object }) => bytesOf(object as Binary)) : [];
  const byBuffer = new Map<ArrayBufferLike, number[]>();
  for (const [index, span] of spans.entries()) {
    const others = byBuffer.get(span.buffer) ?? [];
    const meets = ({ byteOffset, length }: Uint8Array): boolean =>
      Math.max(byteOffset, span.byteOffset) < Math.min(byteOffset + length, span.byteOffset + span.length);
    const other = others.find((at) => meets(spans[at] as Uint8Array));
    if (other !== undefined) return [views[other] as Print, views[index] as Print];
    byBuffer.set(span.buffer, [...others, index]);
  }
  return undefined;
}

/** But for the instances that the image `known` has. */
export function judgeObjects(
  breaches: Breaches,
  { name, kind, verb }: Holder,
  image: Image,
  known?: Image,
): void {
  for (const instance of image.instances) {
    if (known?.prints.has(instance.object)) continue;
    const what = describeInstance(instance.object);
    breaches.report(
      instance.object instanceof Promise ? 'deferral' : 'instance',
      { name, kind: `${kind} ${what}` },
      () => `${verb} ${what} as ${placeOf(instance)}`,
    );
  }
  const [a, b] = overlap(image.views) ?? [];
  if (a && b)
    breaches.report(
      'changedTwice',
      { name, kind },
      () => `${verb} the same bytes as both ${locate(a)[0]} and ${placeOf(b)}`,
    );
}

export function judgeGetters(breaches: Breaches, holder: Holder, print: Print): void {
  const { object } = print;
  const field =
    isRecord(object) && Object.keys(object).find((key) => Object.getOwnPropertyDescriptor(object, key)?.get);
  if (field)
    breaches.report(
      'getter',
      holder,
      () => `${holder.verb} a getter as ${placeOf(print, accessor(object, field))}`,
    );
}

export function judgeRepeat(
  breaches: Breaches,
  { name, kind, verb }: Holder,
  repeat: Repeat,
  context: unknown,
): void {
  const cycle = breaches.isCheck && cycleIn(['its context', context], name, verb);
  if (cycle) throw cycle;
  const fields = bothPaths(repeat).replace(/\[.*?\]/g, '');
  breaches.report(
    'twice',
    { name, kind: `${kind} ${fields}` },
    () => `${verb} one object as both ${bothPaths(repeat)} in its context`,
  );
}
