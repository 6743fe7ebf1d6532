/** What a message to many costs on an Ethernet that broadcasts. */
import type { Handling } from '../../../src/index.ts';
import { claims } from './claims.ts';
import type { Court } from './facts.ts';
import type { Traffic } from './places.ts';

export function judgeFrames({ to: self, sent }: Handling<Traffic>, machine: number, court: Court): void {
  const isLocal = (address: string): boolean => court.places.get(address)?.machine === machine;
  const framed = new Set<string>();
  for (const { to, event } of sent) {
    if (isLocal(to)) continue;
    const message = event.type === 'broadcast' ? event.message : event;
    if (event.type === 'broadcast' && (event.to.length === 0 || event.to.some(isLocal)))
      court.refute(claims.frames, `${self} broadcasts ${message.type} to nobody, or to its own machine`);
    const contents = JSON.stringify(message);
    if (framed.has(contents)) court.refute(claims.frames, `${self} sends ${message.type} in several frames`);
    framed.add(contents);
  }
}
