/** Processes written out as text, for checks: `m1 cache r0 w0; m2 f1 ?0`. */
import fc from 'fast-check';
import type { Chance, Workload } from '../../actors/file-caching/arrivals.ts';
import type { Access } from '../../actors/file-caching/messages.ts';
import { InputError, present } from '../../src/index.ts';

/** What is left undefined is left to chance, so that a search tries both. */
export interface ScriptedProcess {
  readonly machine: number;
  readonly file: number;
  /** The α that it declares. */
  readonly ratio: number | undefined;
  readonly accesses: readonly { readonly kind: Access['kind'] | undefined; readonly block: number }[];
}

/**
 * Ratios at which the rule α > m + n caches, or flushes, however many use the file. With them a script
 * dictates each decision, so a check covers whatever any strategy could decide.
 */
const decisiveRatios = { cache: 1e9, flush: -1 };

function ratioOf(decision: string): number {
  if (decision === 'cache' || decision === 'flush') return decisiveRatios[decision];
  return Number(decision.slice('ratio='.length));
}

const grammar = /^m(\d+)(?: f(\d{1,2}))?(?: (cache|flush|ratio=\d{1,6}(?:\.\d{1,6})?))?((?: [rw?]\d{1,6})*)$/;

export function parseScript(text: string): ScriptedProcess[] {
  const lines = text.split(';').map((line) => line.trim().replace(/\s+/g, ' '));
  return lines.filter(Boolean).map((line) => {
    const [, machine, file = 0, decision, accesses = ''] = grammar.exec(line) ?? [];
    if (machine === undefined) {
      throw new InputError(
        `cannot read the process ${JSON.stringify(line)}; write MACHINE [FILE] [cache|flush|ratio=N] ACCESSES, ` +
          'as in "m1 f0 cache r0 w1 ?0"',
      );
    }
    return {
      machine: Number(machine),
      file: Number(file),
      ratio: decision === undefined ? undefined : ratioOf(decision),
      accesses: accesses
        .split(' ')
        .slice(1)
        .map((word) => ({
          kind: word.startsWith('?') ? undefined : word.startsWith('r') ? 'read' : 'write',
          block: Number(word.slice(1)),
        })),
    };
  });
}

export function scriptedWorkload(
  script: readonly ScriptedProcess[],
  machine: number,
  gapMicros: (chance: Chance) => number,
): Workload {
  const own = script.filter((process) => process.machine === machine);
  return {
    count: own.length,
    gapMicros: (_index, chance) => Math.round(gapMicros(chance)),
    job(index, _atMicros, chance) {
      const { file, ratio, accesses } = present(own[index], 'the scripted process');
      return {
        file,
        // The server has nothing to decide.
        ratio: ratio ?? decisiveRatios[machine === 0 || chance.choose(2) === 0 ? 'cache' : 'flush'],
        accesses: accesses.map(({ kind, block }) => ({
          kind: kind ?? (chance.choose(2) === 0 ? 'read' : 'write'),
          block,
        })),
      };
    },
  };
}

/**
 * Few machines, files and blocks, and in many scripts one file of one block, so that processes collide. Some scripts
 * have few writes or none, and some processes only decide, since each write mends what a race has spoilt.
 */
export function arbitraryScript(machines: number): fc.Arbitrary<string> {
  const process = fc.record({
    machine: fc.nat(machines - 1),
    file: fc.constantFrom(0, 0, 1),
    decision: fc.constantFrom('cache', 'cache', 'cache', 'flush', 'flush', 'ratio=1', 'ratio=2', 'ratio=1.5'),
    accesses: fc.array(fc.tuple(fc.nat(5), fc.constantFrom(0, 0, 1, 2)), { maxLength: 3 }),
  });
  const style = fc.record({
    lastMachine: fc.constantFrom(1, 2, machines, machines, machines),
    lastFile: fc.constantFrom(0, 0, 0, 1),
    lastBlock: fc.nat(2),
    readsInSix: fc.constantFrom(6, 5, 4, 4, 2),
  });
  return fc
    .tuple(style, fc.array(process, { minLength: 1, maxLength: 32, size: 'max' }))
    .map(([{ lastMachine, lastFile, lastBlock, readsInSix }, processes]) =>
      processes
        .map(({ machine, file, decision, accesses }) =>
          [
            `m${Math.min(machine, lastMachine)} f${Math.min(file, lastFile)} ${decision}`,
            ...accesses.map(([die, block]) => `${die < readsInSix ? 'r' : 'w'}${Math.min(block, lastBlock)}`),
          ].join(' '),
        )
        .join('; '),
    );
}
