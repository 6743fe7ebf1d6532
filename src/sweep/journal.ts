// A sweep's saved file, in JSON lines: the design, and then each run as it ends.
import {
  appendFileSync,
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { z } from 'zod';
import { InputError } from '../errors.ts';
import { cannotWrite, prepareToWrite, reading, writing } from '../files.ts';
import { childOf } from '../scenario/shapes.ts';
import { headOf, readText } from '../traces/text-file.ts';
import { ownBuild } from './build.ts';
import { isRegularFile } from './files.ts';
import { type Outcome, outcomeSchema } from './job.ts';
import { type Design, designSchema } from './plan.ts';

const FORMAT = 'swapmeet-sweep';
const FORMAT_VERSION = 1;

const entrySchema = z.object({ run: z.int().min(0), outcome: outcomeSchema });

interface Saved {
  /** Which swapmeet saved it, where the file says. */
  readonly build: unknown;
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

/** Tells a saved sweep by its beginning. */
export function isJournal(head: string): boolean {
  return new RegExp(`"format"\\s*:\\s*"${FORMAT}"`).test(head);
}

/** A last line that was cut off, as by a kill, is passed over: its run counts as not done. */
export function readJournal(path: string): Saved {
  const foreign = new InputError(`${path}: not a file that "sweep --save" wrote`);
  if (!headOf(path).trimStart().startsWith('{')) throw foreign;
  const texts = readText(path).split('\n');
  const lines = texts
    .map((text, index) => ({ text, number: index + 1, value: parseLine(text) }))
    .filter(
      ({ text, number, value }) => value !== undefined || (text.trim() !== '' && number < texts.length),
    );
  const header = lines.shift()?.value;
  if (childOf(header, 'format') !== FORMAT) throw foreign;
  if (childOf(header, 'formatVersion') !== FORMAT_VERSION) {
    throw new InputError(
      `${path}: saved in another version of the format; this swapmeet reads ${FORMAT_VERSION}`,
    );
  }
  const { data: design } = designSchema.safeParse(childOf(header, 'design'));
  if (!design) throw new InputError(`${path}:1: the description of the sweep is damaged`);
  const outcomes = new Map<number, Outcome>();
  for (const { number, value } of lines) {
    const { data: entry } = entrySchema.safeParse(value);
    if (!entry) throw new InputError(`${path}:${number}: this line is damaged; delete it to repeat its run`);
    outcomes.set(entry.run, entry.outcome);
  }
  return { build: childOf(header, 'build'), design, outcomes };
}

const headerLine = (design: Design): string =>
  `${JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION, build: ownBuild(), design })}\n`;
const entryLine = (run: number, outcome: Outcome): string => `${JSON.stringify({ run, outcome })}\n`;

/** Readies the file for more lines, whether a kill has cut its last one or an editor has saved it otherwise. */
function mend(path: string, { design, outcomes }: Saved): void {
  const bytes = reading(path, () => readFileSync(path));
  const end = bytes.lastIndexOf('\n') + 1;
  const isPlain = bytes.toString('utf8', 0, 2) === '{"' && end > 0;
  writing(path, () => {
    if (isPlain && parseLine(bytes.toString('utf8', end)) === undefined) truncateSync(path, end);
    else writeFileSync(path, headerLine(design) + [...outcomes].map((own) => entryLine(...own)).join(''));
  });
}

/** A later swapmeet may have more parameters than the saved sweep names. */
function asksTheSame(saved: Design, design: Design): boolean {
  const question = ({ scenario, parameters, vary, replications, seed, files }: Design): string =>
    JSON.stringify([
      [scenario, replications, seed, Object.values(files)],
      Object.keys(saved.parameters).map((key) => parameters[key]),
      vary.map(({ key, values }) => [key, values]),
    ]);
  return question(saved) === question(design);
}

/** A sweep's file, open for more runs. It overwrites no other kind of file. */
export class Journal {
  /** What earlier sittings saved. */
  readonly earlier: ReadonlyMap<number, Outcome> = new Map();
  private readonly path: string;
  /** If another sweep starts the file afresh, what this one goes on to write must not end up there. */
  private readonly descriptor: number;

  constructor(path: string, design: Design, fresh: boolean, warn?: (warning: string) => void) {
    prepareToWrite(path);
    if (existsSync(path) && !isRegularFile(path)) throw cannotWrite(path, 'it is not a regular file');
    const saved = existsSync(path) && headOf(path) !== '' ? readJournal(path) : undefined;
    if (saved && !fresh && saved.build !== ownBuild() && asksTheSame(saved.design, design)) {
      const aside = `${path}.${saved.design.id.replace(/\W/g, '')}`;
      writing(path, () => {
        renameSync(path, aside);
        writeFileSync(path, headerLine(design));
      });
      warn?.(
        `Another version of swapmeet saved ${path}, so its runs are repeated. The old ones are kept in ${aside}`,
      );
    } else if (saved && !fresh) {
      if (saved.design.id !== design.id) {
        throw new InputError(
          `${path} holds a sweep with other code, settings, traces or seeds. Name another file, or overwrite it with --fresh`,
        );
      }
      mend(path, saved);
      this.earlier = saved.outcomes;
    } else {
      writing(path, () => {
        if (saved) rmSync(realpathSync(path));
        writeFileSync(path, headerLine(design));
      });
    }
    this.path = path;
    this.descriptor = writing(path, () => openSync(path, 'a'));
  }

  append(run: number, outcome: Outcome): void {
    writing(this.path, () => appendFileSync(this.descriptor, entryLine(run, outcome)));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
