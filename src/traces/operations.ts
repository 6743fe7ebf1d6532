// Which operations read, which write, and which touch no page.
import { formatNumber } from '../reports/format.ts';
import { FieldCache, isName } from './fields.ts';
import type { Fields } from './lines.ts';
import { wordsOf } from './guesses/names.ts';
import type { Settings } from './options.ts';
import { quote, shellWord } from './quote.ts';

export type Effect = 'reads' | 'writes' | 'skips';

/** Names in lower case, separated by spaces. */
export interface Operations {
  reads: string;
  writes: string;
  skips?: string;
}

/** The hexadecimal ones are SCSI commands. */
export const commonOperations: Operations = {
  reads:
    'r rd read pread pread64 readv l ld load i fetch ifetch get gets head 08 28 88 a8 0x08 0x28 0x88 0xa8',
  writes:
    'w wr write pwrite pwrite64 writev s st store m modify put post set add replace cas append prepend ' +
    'delete incr decr update insert 0a 2a 8a aa 0x0a 0x2a 0x8a 0xaa',
};

export const readOrWrite: Operations = { reads: 'r read', writes: 'w write' };
export const truthValues: Operations = { reads: '0 false f no n', writes: '1 true t yes y' };
export const isTruthValue = (text: string): boolean => /^(0|1|t|f|true|false|y|n|yes|no)$/i.test(text);

const touchNothing = 'discard trim unmap deallocate flush sync fsync datasync fdatasync';
/** Only on a disk or in a file: in a trace of memory, D is data. SCSI's are UNMAP and SYNCHRONIZE CACHE. */
const touchNoBlock = 't 42 35 91 0x42 0x35 0x91';
/** Linux's block layer: an optional flush, the operation, and then attributes. */
const blockFlags = /^f?(r|w|de?|n|f)f?a?s?m?u?$/;
const effects = ['writes', 'reads', 'skips'] as const;

const among = (names: string | undefined, name: string): boolean => ` ${names ?? ''} `.includes(` ${name} `);

function namedEffect(name: string, operations: Operations, positioned: boolean): Effect | undefined {
  if (/\s|^$/.test(name)) return undefined;
  const listed = effects.find((effect) => among(operations[effect], name));
  if (listed) return listed;
  if (among(touchNothing, name) || (positioned && among(touchNoBlock, name))) return 'skips';
  const letter = positioned ? blockFlags.exec(name)?.[1] : undefined;
  return letter === undefined ? undefined : letter === 'r' ? 'reads' : letter === 'w' ? 'writes' : 'skips';
}

/** `REST.PUT.OBJECT` writes, since one of its words does and none does otherwise. */
function effectOfWords(text: string, operations: Operations): Effect | undefined {
  const words = wordsOf(text).filter((word) => /^[a-z]{3,}$/.test(word));
  const [effect, other] = new Set(words.flatMap((word) => namedEffect(word, operations, false) ?? []));
  return other === undefined ? effect : undefined;
}

/** What an operation does by the usual names alone. */
export function usualEffect(text: string, positioned: boolean): Effect | undefined {
  return (
    namedEffect(text.toLowerCase(), commonOperations, positioned) ?? effectOfWords(text, commonOperations)
  );
}

interface Operation {
  readonly name: string;
  readonly effect: Effect;
  /** Whether neither the user nor a list of names says so. */
  readonly assumed: boolean;
  records: number;
}

type Flags = Pick<Settings, 'readOps' | 'writeOps' | 'skipOps'>;
const namesIn = (list = ''): string[] =>
  list
    .toLowerCase()
    .split(',')
    .map((name) => name.trim());
const mostRemembered = 100;

/** Looks operations up in one pass over a trace, and counts them. */
export class OperationTable {
  private readonly seen = new Map<string, Operation>();
  private readonly cache = new FieldCache((name) => this.seen.get(name) ?? this.meet(name));
  private readonly given: Record<Effect, string[]>;
  /** `--write-ops` without a leading plus: every other operation that touches a page reads. */
  private readonly othersRead: boolean;
  private readonly operations: Operations;
  private readonly positioned: boolean;
  private readonly flags: Flags;

  constructor(operations: Operations, positioned: boolean, flags: Flags) {
    const added = /^\+(.+)/s.exec(flags.writeOps ?? '')?.[1];
    this.operations = operations;
    this.positioned = positioned;
    this.flags = flags;
    this.othersRead = flags.writeOps !== undefined && added === undefined;
    this.given = {
      reads: namesIn(flags.readOps),
      writes: namesIn(added ?? flags.writeOps),
      skips: namesIn(flags.skipOps),
    };
  }

  effectIn(line: Fields, column: number): Effect | undefined {
    const operation = this.cache.get(line, column);
    if (operation) operation.records++;
    return operation?.effect;
  }

  /** Each flag keeps what was given, and the usual names. */
  advice(name: string): string {
    const { readOps, writeOps, skipOps } = this.flags;
    const extended = (list: string | undefined, start = ''): string =>
      shellWord(list === undefined ? start + name : `${list},${name}`);
    return (
      `give --read-ops ${extended(readOps)} if it reads, --write-ops ${extended(writeOps, '+')} if it writes, ` +
      `or --skip-ops ${extended(skipOps)} if it touches no page`
    );
  }

  notes(): string[] {
    const headings = { reads: 'taken for reads', writes: 'taken for writes', skips: 'touching no page' };
    return effects.flatMap((effect) => {
      const counts = [...this.seen.values()]
        .filter((operation) => operation.effect === effect && (operation.assumed || effect === 'skips'))
        .map(({ name, records }) => `${quote(name)} (${formatNumber(records)})`);
      const shown = counts.length > 10 ? [...counts.slice(0, 10), 'and others'] : counts;
      return shown.length > 0 ? [`operations ${headings[effect]}: ${shown.join(', ')}`] : [];
    });
  }

  private meet(name: string): Operation | undefined {
    if (!isName(name)) return undefined;
    const plain = name.toLowerCase();
    const told = (['skips', 'writes', 'reads'] as const).find((each) => this.given[each].includes(plain));
    const named = namedEffect(plain, this.operations, this.positioned);
    const usual =
      named ?? (this.operations === commonOperations ? effectOfWords(name, this.operations) : undefined);
    const effect = told ?? (this.othersRead && usual !== 'skips' ? 'reads' : usual);
    if (effect === undefined) return undefined;
    const operation = { name, effect, assumed: told === undefined && effect !== named, records: 0 };
    if (this.seen.size < mostRemembered) this.seen.set(name, operation);
    return operation;
  }
}
