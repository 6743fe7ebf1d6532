// Sorts a trace by host in one pass, into scratch blocks. Each host can then be read at its own
// pace, with no queue that grows as the hosts drift apart.
import type { Reference } from '../workloads/reference.ts';
import { References, type Runs } from './runs.ts';
import { Scratch } from './scratch.ts';

/** A run is three numbers: its page, its length (negative for a write) and its time. */
const numbersPerBlock = 3 * 256;

interface Block {
  position: number;
  length: number;
}

export function splitByHost(runs: Runs): Iterable<Reference>[] {
  const scratch = new Scratch();
  const hosts: { blocks: Block[]; pending: number[] }[] = [];
  const store = (blocks: Block[], pending: number[]): void => {
    const bytes = Buffer.from(new Float64Array(pending.splice(0)).buffer);
    if (bytes.length > 0) blocks.push({ position: scratch.length, length: bytes.length });
    scratch.append(bytes);
  };
  while (runs.next()) {
    const { blocks, pending } = (hosts[runs.host] ??= { blocks: [], pending: [] });
    pending.push(runs.page, runs.write ? -runs.pages : runs.pages, runs.atSeconds);
    if (pending.length === numbersPerBlock) store(blocks, pending);
  }
  return hosts.map(({ blocks, pending }, host) => {
    store(blocks, pending);
    return { [Symbol.iterator]: () => new References(new StoredRuns(scratch, blocks, host)) };
  });
}

class StoredRuns implements Runs {
  page = 0;
  pages = 0;
  write = false;
  atSeconds = NaN;
  readonly host: number;
  private numbers: Float64Array = new Float64Array(0);
  private position = 0;
  private readonly scratch: Scratch;
  private readonly blocks: Iterator<Block>;

  constructor(scratch: Scratch, blocks: Block[], host: number) {
    this.scratch = scratch;
    this.blocks = blocks.values();
    this.host = host;
  }

  next(): boolean {
    if (this.position === this.numbers.length) {
      const block = this.blocks.next();
      if (block.done) return false;
      this.numbers = new Float64Array(this.scratch.read(block.value.position, block.value.length).buffer);
      this.position = 0;
    }
    this.page = this.numbers[this.position++] as number;
    const length = this.numbers[this.position++] as number;
    this.atSeconds = this.numbers[this.position++] as number;
    this.pages = Math.abs(length) | 0;
    this.write = length < 0;
    return true;
  }
}
