import { z } from 'zod';
import { InputError } from '../errors.ts';
import { parseFault } from '../kernel/fault-text.ts';
import type { TimedFault } from '../kernel/faults.ts';
import { micros } from '../kernel/time.ts';
import { adopted, type AnyZod } from './other-zod.ts';

/** A parameter written as text, which `parse` reads or refuses with an `InputError`. */
export function parsedText<T>(parse: (text: string) => T, example: string): z.ZodType<T, string> {
  return z.string({ error: `expected text such as ${example}` }).transform((text, context) => {
    try {
      return parse(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  });
}

/** A parameter written with a unit, as in `5ms`, and read as microseconds. Give its default with `prefault`. */
export function duration(): z.ZodType<number, string> {
  return parsedText(micros, '5ms, with a unit');
}

export const FILE_PATH_FORMAT = 'file-path';

/** A parameter that names a file to read. A scenario file resolves it from its own folder, and a sweep hashes it. */
export function filePath(): z.ZodString {
  return z.string().min(1).meta({ format: FILE_PATH_FORMAT });
}

export const BYTES_FORMAT = 'bytes';
export const FRAMES_FORMAT = 'frames';
/** Lets a whole number of bytes be written with a unit. */
export const inBytes = { format: BYTES_FORMAT, type: ['integer', 'string'] };

/**
 * Lets a number of frames, or the numbers in a text, be written in bytes: `4GiB`, `500MB`. They are rounded down to
 * whole frames of the scenario's `pageSize`, or else of 4096 bytes.
 */
export function memory<Output, Input>(frames: z.ZodType<Output, Input>): z.ZodType<Output, Input | string>;
// eslint-disable-next-line @typescript-eslint/unified-signatures -- The first is released as it stands.
export function memory<Output, Input>(frames: AnyZod<Output, Input>): z.ZodType<Output, Input | string>;
export function memory(given: unknown): z.ZodType {
  const frames = adopted(given, 'memory()');
  const isCount = ['number', 'integer'].includes(String(frames.meta()?.type ?? frames.def.type));
  return frames.meta({ format: FRAMES_FORMAT, ...(isCount && { type: inBytes.type }) });
}

/** A parameter that lists what happens when: `[{ at: '5s', do: 'crash n1' }]`. */
export function timeline(): z.ZodType<TimedFault[], { at: string; do: string }[] | undefined> {
  return z
    .array(
      z
        .strictObject({ at: duration(), do: parsedText(parseFault, '"crash n1"') })
        .transform((entry) => ({ atMicros: entry.at, fault: entry.do })),
    )
    .prefault([])
    .describe('Faults and commands, each as { at: 5s, do: crash n1 }');
}
