/** Processes written out as text, for checks: `m1 cache r0 w0; m2 f1 ?0`. */
import fc from 'fast-check';
import type { Workload } from '../../actors/file-caching/arrivals.ts';
import type { Access } from '../../actors/file-caching/messages.ts';
import { InputError, present } from '../../src/index.ts';

/** What is left undefined is left to chance, so that a search tries both. */
export interface ScriptedProcess {
  readonly machine: number;
  readonly file: number;
  readonly caching: boolean | undefined;
  readonly accesses: readonly { readonly kind: Access['kind'] | undefined; readonly block: number }[];
}

const grammar = /^m(\d+)(?: f(\d{1,2}))?(?: (cache|flush))?((?: [rw?]\d{1,6})*)$/;

export function parseScript(text: string): ScriptedProcess[] {
  const lines = text.split(';').map((line) => line.trim().replace(/\s+/g, ' '));
  return lines.filter(Boolean).map((line) => {
    const [, machine, file = 0, decision, accesses = ''] = grammar.exec(line) ?? [];
    if (machine === undefined) {
      throw new InputError(
        `cannot read the process ${JSON.stringify(line)}; write MACHINE [FILE] [cache|flush] ACCESSES, ` +
          'as in "m1 f0 cache r0 w1 ?0"',
      );
    }
    return {
      machine: Number(machine),
      file: Number(file),
      caching: decision === undefined ? undefined : decision === 'cache',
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

/**
 * Ratios at which the rule α > m + n caches, or flushes, however many use the file. With them a script
 * dictates each decision, so a check covers whatever any strategy could decide.
 */
const decisiveRatios = { cache: 1e9, flush: -1 };

export function scriptedWorkload(
  script: readonly ScriptedProcess[],
  machine: number,
  gapMicros: number,
): Workload {
  const own = script.filter((process) => process.machine === machine);
  return {
    count: own.length,
    gapMicros: (_index, chance) => Math.round(chance.exponential(gapMicros)),
    job(index, _atMicros, chance) {
      const { file, caching, accesses } = present(own[index], 'the scripted process');
      return {
        file,
        // The server has nothing to decide.
        ratio: decisiveRatios[(caching ?? (machine === 0 || chance.choose(2) === 0)) ? 'cache' : 'flush'],
        accesses: accesses.map(({ kind, block }) => ({
          kind: kind ?? (chance.choose(2) === 0 ? 'read' : 'write'),
          block,
        })),
      };
    },
  };
}

/**
 * Few files and blocks, and in most scripts one of each, so that processes collide. Writes are the fewer and
 * some processes only decide, since each write mends what a race has spoilt before a read can see it.
 */
export function arbitraryScript(machines: number): fc.Arbitrary<string> {
  const mostlyZero = fc.constantFrom(0, 0, 0, 1);
  const process = fc.record({
    machine: fc.nat(machines - 1),
    file: mostlyZero,
    decision: fc.constantFrom('cache', 'flush'),
    accesses: fc.array(fc.tuple(fc.constantFrom('r', 'r', 'w'), mostlyZero), { maxLength: 2 }),
  });
  return fc
    .tuple(mostlyZero, fc.array(process, { minLength: 1, maxLength: 32, size: 'max' }))
    .map(([last, processes]) =>
      processes
        .map(({ machine, file, decision, accesses }) =>
          [
            `m${machine} f${Math.min(file, last)} ${decision}`,
            ...accesses.map(([kind, block]) => `${kind}${Math.min(block, last)}`),
          ].join(' '),
        )
        .join('; '),
    );
}
