const PAGE_BITS = 20;
const PAGE_BYTES = 1 << PAGE_BITS;
const CHUNK_BITS = 14;
const CHUNK_MASK = (1 << CHUNK_BITS) - 1;

/** A list of 32-bit integers that grows without copying. */
export class IntList {
  length = 0;
  private readonly chunks: Int32Array[] = [];

  get bytes(): number {
    return this.chunks.length << (CHUNK_BITS + 2);
  }

  push(value: number): void {
    const chunk = (this.chunks[this.length >>> CHUNK_BITS] ??= new Int32Array(CHUNK_MASK + 1));
    chunk[this.length++ & CHUNK_MASK] = value;
  }

  at(index: number): number {
    return (this.chunks[index >>> CHUNK_BITS] as Int32Array)[index & CHUNK_MASK] as number;
  }
}

/** A state: the first `length` of `words`. It is reused, so that a step allocates nothing. */
export class Vector {
  words = new Int32Array(64);
  length = 0;

  at(index: number): number {
    return this.words[index] as number;
  }

  /** Becomes a copy of the other, without the word at `except`. */
  assign({ words, length }: Vector, except = -1): this {
    this.reserve(length);
    const own = this.words;
    let size = 0;
    for (let index = 0; index < length; index++) if (index !== except) own[size++] = words[index] as number;
    this.length = size;
    return this;
  }

  insert(index: number, word: number): void {
    this.reserve(this.length + 1);
    const { words } = this;
    for (let slot = this.length++; slot > index; slot--) words[slot] = words[slot - 1] as number;
    words[index] = word;
  }

  reserve(length: number): void {
    if (length <= this.words.length) return;
    const words = new Int32Array(2 * length);
    words.set(this.words);
    this.words = words;
  }

  /** Orders vectors, in no meaningful way: 0 for equal ones. */
  compare({ words, length }: Vector): number {
    let difference = this.length - length;
    for (let index = 0; difference === 0 && index < length; index++)
      difference = this.at(index) - (words[index] as number);
    return difference;
  }
}

/** Vectors, packed at seven bits a byte and numbered from 0. */
export class VectorList {
  private readonly pages: Uint8Array[] = [];
  private readonly offsets = new IntList();
  private used = PAGE_BYTES;

  get size(): number {
    return this.offsets.length;
  }

  get bytes(): number {
    return this.pages.length * PAGE_BYTES + this.offsets.bytes;
  }

  /** Offsets have 32 bits. */
  get full(): boolean {
    return this.pages.length >= 4000;
  }

  push({ words, length }: Vector): void {
    if (this.used + 5 * (length + 1) > PAGE_BYTES) {
      this.pages.push(new Uint8Array(Math.max(PAGE_BYTES, 5 * (length + 1))));
      this.used = 0;
    }
    const page = this.pages[this.pages.length - 1] as Uint8Array;
    let at = this.used;
    this.offsets.push(((this.pages.length - 1) << PAGE_BITS) | at);
    for (let index = -1; index < length; index++) {
      let word = index < 0 ? length : (words[index] as number);
      for (; word > 127; word >>>= 7) page[at++] = word | 128;
      page[at++] = word;
    }
    this.used = at;
  }

  read(index: number, into: Vector): Vector {
    const offset = this.offsets.at(index);
    const page = this.pages[offset >>> PAGE_BITS] as Uint8Array;
    let at = offset & (PAGE_BYTES - 1);
    for (let slot = -1; slot < 0 || slot < into.length; slot++) {
      let byte = page[at++] as number;
      let word = byte & 127;
      for (let shift = 7; byte > 127; shift += 7) word |= ((byte = page[at++] as number) & 127) << shift;
      if (slot >= 0) into.words[slot] = word;
      else into.reserve((into.length = word));
    }
    return into;
  }
}

/** The states seen so far, whole: no two are ever confused. */
export class StateTable {
  readonly states = new VectorList();
  /** Pairs of a hash and the state's number plus 1, by open addressing. */
  private slots = new Int32Array(2048);
  private readonly stored = new Vector();
  private missedSlot = 0;
  private missedHash = 0;

  get bytes(): number {
    return this.states.bytes + this.slots.byteLength;
  }

  /** The state's number, or -1. */
  find(vector: Vector): number {
    const { words, length } = vector;
    let hash = length;
    for (let index = 0; index < length; index++) {
      hash = Math.imul(hash ^ (words[index] as number), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const index = (slots[slot + 1] as number) - 1;
      if (this.states.read(index, this.stored).compare(vector) === 0) return index;
    }
    this.missedSlot = slot;
    this.missedHash = hash;
    return -1;
  }

  /** Adds the state that `find` has just missed, and gives its number. */
  add(vector: Vector): number {
    this.states.push(vector);
    const { size } = this.states;
    this.slots[this.missedSlot] = this.missedHash;
    this.slots[this.missedSlot + 1] = size;
    if (size > 0.35 * this.slots.length) this.grow();
    return size - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = ((old[from] as number) << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from] as number;
      slots[slot + 1] = old[from + 1] as number;
    }
  }
}
