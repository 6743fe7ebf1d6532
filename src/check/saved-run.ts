/** The file that `check` writes, and that `replay`, `step` and `view` read. */
import { z } from 'zod';
import { InputError, messageOf } from '../errors.ts';
import type { RegionOrder } from '../kernel/executors/chart.ts';
import { fromJson, toJson } from '../kernel/json.ts';
import type { Move } from '../kernel/moves.ts';
import type { Settings } from '../scenario/scenario.ts';
import { failureKinds, type Failure } from './failure.ts';
import type { Topic } from './topic.ts';

export const runFormat = { format: 'swapmeet-run', formatVersion: 1 } as const;

/** All that it takes to start the same run again. */
export interface RunSource {
  /** The scenario's name. */
  readonly scenario: string;
  /** The file that defines it, if it is not shipped. */
  readonly file?: string | undefined;
  /** Where it is shipped, since a spec and a timed scenario may share a name. `specs` by default. */
  readonly shelf?: 'specs' | 'scenarios' | undefined;
  readonly settings: Settings;
  readonly seed: number;
  /** As in `SimulationOptions`: true for what a search found, and for a race that needs no carriers. */
  readonly logical: boolean;
  /** @internal */
  readonly regionOrder?: RegionOrder | undefined;
}

export interface SavedRun extends RunSource {
  readonly format: typeof runFormat.format;
  readonly formatVersion: number;
  /** One for each step, so the first is the `next` that starts the actors. */
  readonly moves: readonly Move[];
  /** One for each step. */
  readonly fingerprints: readonly string[];
  /** What the run ends in. */
  readonly violation?: Failure | undefined;
  /** The steps from this one to the last can repeat for ever. */
  readonly loopStart?: number | undefined;
  /** Set if the checker made it, so that each move was one that the system allowed. */
  readonly checked?: boolean | undefined;
  /** One for each step: what its move was about, if a message or timer. Missing if none was, and in older files. */
  readonly topics?: readonly (Topic | null)[] | undefined;
  /** The run as a message sequence, as it was when it was saved. Older files have none. */
  readonly transcript?: string | undefined;
}

const count = z.int().min(0);
const hosts = z.array(z.string()).optional();
const fault = z.discriminatedUnion('kind', [
  z.object({
    kind: z.enum(['partition', 'repair', 'hold', 'release']),
    from: hosts,
    to: hosts,
    oneWay: z.boolean().optional(),
  }),
  z.object({ kind: z.enum(['delay', 'reorder']), micros: z.number() }),
  z.object({ kind: z.enum(['loss', 'duplication']), probability: z.number() }),
  z.object({ kind: z.enum(['crash', 'restart', 'join', 'leave']), host: z.string() }),
  z.object({ kind: z.literal('slow'), actor: z.string(), factor: z.number() }),
  z.object({ kind: z.literal('skew'), host: z.string(), offsetMicros: z.number() }),
  z.object({ kind: z.literal('send'), to: z.string(), event: z.looseObject({ type: z.string() }) }),
]);
const choices = z.array(count).optional();
const topic = z.object({
  purpose: z.enum(['message', 'timer']),
  from: z.string(),
  to: z.string(),
  type: z.string(),
  name: z.string().optional(),
  hash: z.int(),
});
const schema = z.object({
  scenario: z.string(),
  file: z.string().optional(),
  shelf: z.enum(['specs', 'scenarios']).optional(),
  settings: z.record(z.string(), z.unknown()),
  seed: z.number(),
  logical: z.boolean(),
  regionOrder: z.enum(['entry', 'document']).optional(),
  moves: z.array(
    z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('next'), choices }),
      z.object({ kind: z.enum(['deliver', 'drop', 'duplicate']), id: count, choices }),
      z.object({ kind: z.literal('fault'), fault, choices }),
    ]),
  ),
  fingerprints: z.array(z.string()),
  violation: z.object({ kind: z.enum(failureKinds), property: z.string(), reason: z.string() }).optional(),
  loopStart: count.optional(),
  checked: z.boolean().optional(),
  topics: z.array(topic.nullable()).optional(),
  transcript: z.string().optional(),
});

/** JSON, with a move on each line. */
export function formatRun({ format, formatVersion, moves, fingerprints, ...rest }: SavedRun): string {
  const { topics, transcript, ...start } = rest;
  const lines = (items: readonly unknown[]): string =>
    `[\n${items.map((item) => `    ${toJson(item)}`).join(',\n')}\n  ]`;
  const fields = Object.entries({ format, formatVersion, ...start, moves, fingerprints, topics, transcript })
    .filter(([, value]) => value !== undefined)
    .map(
      ([key, value]) =>
        `  ${toJson(key)}: ${value === moves || value === topics ? lines(value as unknown[]) : toJson(value)}`,
    );
  return `{\n${fields.join(',\n')}\n}\n`;
}

/** Tells a saved run, even one that is cut short, from a scenario file. */
export function isSavedRun(text: string): boolean {
  return /"format"\s*:\s*"swapmeet-run"/.test(text);
}

/** `name` is what messages call the text, such as its file's path. */
export function parseRun(text: string, name = 'the saved run'): SavedRun {
  let data: { format?: unknown; formatVersion?: unknown } | null;
  try {
    data = fromJson(text) as typeof data;
  } catch (error) {
    const begun = isSavedRun(text) || `{"format":"${runFormat.format}"`.startsWith(text.replace(/\s/g, ''));
    throw new InputError(
      `${name} is ${begun ? 'cut short or damaged' : 'not a saved run'}: ${messageOf(error)}`,
    );
  }
  if (data?.format !== runFormat.format) throw new InputError(`${name} is not a saved run`);
  if (typeof data.formatVersion === 'number' && data.formatVersion > runFormat.formatVersion) {
    throw new InputError(
      `${name} has format version ${data.formatVersion}, which is newer than this swapmeet reads ` +
        `(${runFormat.formatVersion}); upgrade swapmeet`,
    );
  }
  if (data.formatVersion !== runFormat.formatVersion)
    throw new InputError(`${name} is damaged: it has no known version`);
  const parsed = schema.safeParse(data);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new InputError(`${name} is damaged: ${issue?.path.join('.')}: ${issue?.message}`);
  }
  const { moves, fingerprints, loopStart = 0 } = parsed.data;
  if (moves.length !== fingerprints.length || loopStart > moves.length) {
    throw new InputError(
      `${name} is cut short or damaged: it has ${moves.length} moves and ${fingerprints.length} fingerprints`,
    );
  }
  return { ...runFormat, ...parsed.data };
}
