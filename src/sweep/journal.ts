// A sweep's saved file, in JSON lines: the design, and then each run as it ends.
import { appendFileSync, existsSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../errors.ts';
import { childOf } from '../scenario/shapes.ts';
import { isRegularFile } from './files.ts';
import { type Outcome, outcomeSchema } from './job.ts';
import { type Design, designSchema } from './plan.ts';

const FORMAT = 'swapmeet-sweep';
const FORMAT_VERSION = 1;

const entrySchema = z.object({ run: z.int().min(0), outcome: outcomeSchema });

interface Saved {
  readonly design: Design;
  readonly outcomes: Map<number, Outcome>;
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`${path}: ${messageOf(error)}`);
  }
}

/** A last line that was cut off, as by a kill, is passed over: its run counts as not done. */
export function readJournal(path: string): Saved & { readonly soundBytes: number } {
  if (!isRegularFile(path)) throw new InputError(`${path}: no such file`);
  const text = attempt(path, () => readFileSync(path, 'utf8'));
  const whole = text.slice(0, text.lastIndexOf('\n') + 1);
  const [header, ...entries] = whole.split('\n').slice(0, -1).map(parseLine);
  if (childOf(header, 'format') !== FORMAT)
    throw new InputError(`${path}: not a file that "sweep --save" wrote`);
  if (childOf(header, 'formatVersion') !== FORMAT_VERSION) {
    throw new InputError(
      `${path}: saved in another version of the format; this swapmeet reads ${FORMAT_VERSION}`,
    );
  }
  const { data: design } = designSchema.safeParse(childOf(header, 'design'));
  if (!design) throw new InputError(`${path}:1: the description of the sweep is damaged`);
  const outcomes = new Map<number, Outcome>();
  entries.forEach((line, index) => {
    const { data: entry } = entrySchema.safeParse(line);
    if (!entry)
      throw new InputError(`${path}:${index + 2}: this line is damaged; delete it to repeat its run`);
    outcomes.set(entry.run, entry.outcome);
  });
  return { design, outcomes, soundBytes: Buffer.byteLength(whole) };
}

/** Starts the file, or gives the runs that have already succeeded in it. It overwrites no other kind of file. */
export function openJournal(path: string, design: Design, fresh: boolean): Map<number, Outcome> {
  const isEmpty = !existsSync(path) || attempt(path, () => readFileSync(path).length === 0);
  const saved = isEmpty ? undefined : readJournal(path);
  if (!saved || fresh) {
    attempt(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, `${JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION, design })}\n`);
    });
    return new Map();
  }
  if (saved.design.id !== design.id) {
    throw new InputError(
      `${path} holds a sweep with other code, settings, traces or seeds. Name another file, or overwrite it with --fresh`,
    );
  }
  attempt(path, () => truncateSync(path, saved.soundBytes));
  return new Map([...saved.outcomes].filter(([, outcome]) => !('error' in outcome)));
}

export function appendToJournal(path: string, run: number, outcome: Outcome): void {
  attempt(path, () => appendFileSync(path, `${JSON.stringify({ run, outcome })}\n`));
}
