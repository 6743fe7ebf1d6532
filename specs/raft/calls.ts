import { InputError, Random, type RegisterCall } from '../../src/index.ts';

/** Reads `r w1 c1:2`: a read, a write of 1, and a compare-and-set from 1 to 2. */
export function parseCalls(text: string): RegisterCall[] {
  return (text.match(/\S+/g) ?? []).map((word): RegisterCall => {
    const [, read, value, from, to] = /^(?:(r)|w(\d+)|c(\d+):(\d+))$/.exec(word) ?? [];
    if (read) return { type: 'read' };
    if (value) return { type: 'write', value: Number(value) };
    if (from) return { type: 'cas', from: Number(from), to: Number(to) };
    throw new InputError(`${JSON.stringify(word)} is no call: write r, w1 or c1:2`);
  });
}

const VALUES = 5;

/** Reads, writes and compare-and-sets in equal shares. */
export function randomCalls(count: number, seed: number, client: number): RegisterCall[] {
  const random = new Random(seed, `calls ${client}`);
  return Array.from({ length: count }, (): RegisterCall => {
    const kind = random.below(3);
    if (kind === 0) return { type: 'read' };
    const to = random.below(VALUES);
    return kind === 1 ? { type: 'write', value: to } : { type: 'cas', from: random.below(VALUES), to };
  });
}
