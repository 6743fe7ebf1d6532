const p1 = 0x9e3779b185ebca87n;
const p2 = 0xc2b2ae3d27d4eb4fn;
const p3 = 0x165667b19e3779f9n;
const p4 = 0x85ebca77c2b2ae63n;
const p5 = 0x27d4eb2f165667c5n;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (wrap(value) >> (64n - bits));
const mix = (lane: bigint, word: bigint): bigint => wrap(rotate(wrap(lane + wrap(word * p2)), 31n) * p1);

/** XXH64 with seed 0, whose low half is zstd's checksum. The decoder does not verify it. */
export class Xxh64 {
  private lanes: [bigint, bigint, bigint, bigint] = [wrap(p1 + p2), p2, 0n, wrap(-p1)];
  private rest = Buffer.alloc(0);
  private length = 0;

  update(chunk: Uint8Array): void {
    const bytes = Buffer.concat([this.rest, chunk]);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let [a, b, c, d] = this.lanes;
    let at = 0;
    for (; at + 32 <= bytes.length; at += 32) {
      a = mix(a, view.getBigUint64(at, true));
      b = mix(b, view.getBigUint64(at + 8, true));
      c = mix(c, view.getBigUint64(at + 16, true));
      d = mix(d, view.getBigUint64(at + 24, true));
    }
    this.lanes = [a, b, c, d];
    this.rest = bytes.subarray(at);
    this.length += chunk.length;
  }

  low32(): number {
    const { rest, lanes } = this;
    let hash = p5;
    if (this.length >= 32) {
      hash = rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n);
      for (const lane of lanes) hash = (hash ^ mix(0n, lane)) * p1 + p4;
    }
    hash += BigInt(this.length);
    let at = 0;
    for (; at + 8 <= rest.length; at += 8)
      hash = rotate(hash ^ mix(0n, rest.readBigUInt64LE(at)), 27n) * p1 + p4;
    for (; at + 4 <= rest.length; at += 4)
      hash = rotate(hash ^ (BigInt(rest.readUInt32LE(at)) * p1), 23n) * p2 + p3;
    for (const byte of rest.subarray(at)) hash = rotate(hash ^ (BigInt(byte) * p5), 11n) * p1;
    hash = wrap(hash);
    hash = wrap((hash ^ (hash >> 33n)) * p2);
    hash = wrap((hash ^ (hash >> 29n)) * p3);
    return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
  }
}
