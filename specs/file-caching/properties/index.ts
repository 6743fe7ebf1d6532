import type { BlockCall } from '../../../actors/file-caching/messages.ts';
import { linearizable, registerModel, type Property } from '../../../src/index.ts';
import { copiesAgree } from './agreement.ts';
import { placesOf, type Layout } from './places.ts';
import { writersDoNotDeadlock } from './progress.ts';
import { versionsAreOrdered } from './versions.ts';

export { coverage } from './coverage.ts';
export { referenceModel } from './model.ts';
export { everyProcessEnds } from './progress.ts';

export function invariants(layout: Layout): Property[] {
  const places = placesOf(layout);
  return [...versionsAreOrdered(places), copiesAgree(layout, places), writersDoNotDeadlock];
}

export const blocksAreRegisters = linearizable('each block is a linearizable register', {
  ...registerModel<number>(0),
  key: ({ file, block }: BlockCall) => `block ${block} of f${file}`,
});
