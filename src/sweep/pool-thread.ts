import { Console } from 'node:console';
import { isMainThread } from 'node:worker_threads';
import { messageOf } from '../errors.ts';

/** A call of an exported function. Its input and its result are plain data. */
export interface Task {
  /** A URL, as from `moduleUrl`. */
  readonly module: string;
  readonly name: string;
  readonly input: unknown;
}

/** An error as data, since one that crosses threads by itself loses its name. */
export interface Thrown {
  readonly name: string;
  readonly message: string;
  readonly stack?: string | undefined;
  readonly cause?: Thrown | undefined;
}

export type Reply = { readonly value: unknown } | { readonly thrown: Thrown };

// Standard output belongs to the command's result.
if (!isMainThread) globalThis.console = new Console(process.stderr);

export function asError({ message, cause, ...rest }: Thrown): Error {
  return Object.assign(new Error(message, cause && { cause: asError(cause) }), rest);
}

export function asData(error: unknown): Thrown {
  if (!(error instanceof Error)) return { name: 'Error', message: messageOf(error) };
  const { name, message, stack, cause } = error;
  return { name, message, stack, cause: cause === undefined ? undefined : asData(cause) };
}

export default async function perform({ module, name, input }: Task): Promise<Reply> {
  try {
    const exports = (await import(module)) as Record<string, (input: unknown) => unknown>;
    const call = exports[name];
    if (!call) throw new Error(`${module} does not export ${name}`);
    return { value: await call(input) };
  } catch (error) {
    return { thrown: asData(error) };
  } finally {
    // The thread may be stopped as soon as it has replied.
    if (process.stderr.writableLength > 0) await new Promise((sent) => process.stderr.write('', sent));
  }
}
