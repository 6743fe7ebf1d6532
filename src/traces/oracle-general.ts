// libCacheSim's binary format. Little-endian: u32 seconds, u64 id, u32 size, i64 next access.
import { InputError } from '../errors.ts';
import type { Content } from './content.ts';
import type { Whole } from './fields.ts';
import { unitsPerSecond } from './layout.ts';
import type { Settings } from './options.ts';
import { sizesNote } from './guesses/object-sizes.ts';
import type { Records, Source } from './records.ts';

const recordBytes = 24;

/** The format has no mark, but the next access is a record's number, or stands for "never". */
function hasNextAccess(bytes: Buffer, at: number): boolean {
  const high = bytes.readInt32LE(at + 20);
  return high === -1 || high === 0x7fffffff || (high >= 0 && high < 256);
}

const startsIn = (head: Buffer): number[] =>
  Array.from({ length: Math.floor(head.length / recordBytes) }, (_, index) => index * recordBytes);

export function isOracleGeneral(head: Buffer): boolean {
  const starts = startsIn(head);
  return (
    starts.length > 0 && starts.every((at) => hasNextAccess(head, at)) && head.some((byte) => byte !== 0)
  );
}

export function oracleGeneralSource(content: Content, { timeUnit = 's', pageSize }: Settings): Source {
  const sizes = startsIn(content.head).map((at) => content.head.readUInt32LE(at + 12));
  return {
    layout: { format: 'oracle-general', columns: { time: 0, page: 1 } },
    notes: [sizesNote(sizes, pageSize)],
    records: () => new OracleGeneralRecords(content, unitsPerSecond[timeUnit]),
  };
}

class OracleGeneralRecords implements Records {
  count = 0;
  first: Whole = 0;
  atSeconds = NaN;
  readonly pages = 1;
  readonly repeats = 1;
  readonly space = 0;
  readonly write = false;
  readonly host = 0;
  readonly hostNames = [];
  private bytes = Buffer.alloc(0);
  private position = 0;
  private firstTime = 0;
  private readonly name: string;
  private readonly chunks: Iterator<Buffer>;
  private readonly unitsPerSecond: number;

  constructor(content: Content, unitsPerSecond: number) {
    this.name = content.name;
    this.chunks = content.bytes();
    this.unitsPerSecond = unitsPerSecond;
  }

  next(): boolean {
    this.count++;
    while (this.position + recordBytes > this.bytes.length) {
      const chunk = this.chunks.next();
      const rest = this.bytes.subarray(this.position);
      if (chunk.done) {
        if (rest.length > 0) this.fail(`cut off after ${rest.length} of its ${recordBytes} bytes`);
        this.count--;
        return false;
      }
      this.bytes = Buffer.concat([rest, chunk.value]);
      this.position = 0;
    }
    const { bytes, position } = this;
    if (!hasNextAccess(bytes, position))
      this.fail('garbled: its next access is impossible (read as oracle-general)');
    const time = bytes.readUInt32LE(position);
    if (this.count === 1) this.firstTime = time;
    this.atSeconds = Math.max(0, time - this.firstTime) / this.unitsPerSecond;
    const id = bytes.readUInt32LE(position + 8) * 2 ** 32 + bytes.readUInt32LE(position + 4);
    this.first = id <= Number.MAX_SAFE_INTEGER ? id : bytes.readBigUInt64LE(position + 4);
    this.position += recordBytes;
    return true;
  }

  notes(): string[] {
    return [];
  }

  fail(cause: string): never {
    throw new InputError(`${this.name}: record ${this.count}: ${cause}`);
  }
}
