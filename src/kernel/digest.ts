export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export function hashText(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

export function hashNumber(value: number): number {
  return (value | 0) === value ? value : mix((value * 1024) | 0, (value / 2 ** 22) | 0);
}

/** Of its type, and of its numbers and flags. */
export function hashEvent(event: { readonly type: string }): number {
  let hash = hashText(event.type);
  for (const value of Object.values<unknown>(event))
    if (typeof value === 'number' || typeof value === 'boolean')
      hash = mix(hash + 1, hashNumber(Number(value)));
  return hash;
}

/** A running 64-bit fingerprint of the event log. It detects accidents, not forgery. */
export class Digest {
  low = 1;
  high = 2;

  add(ticks: number, actor: number, event: number, state: number): void {
    const low = mix(mix(this.low, ticks | 0), event);
    this.high = mix(mix(this.high, state + actor), low + ((ticks / 2 ** 32) | 0));
    this.low = low ^ (this.high >>> 7);
  }

  toString(): string {
    return [this.high, this.low].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
  }
}
