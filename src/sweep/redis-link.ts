import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { InputError, messageOf } from '../errors.ts';

export type Log = (line: string) => void;

export interface Link {
  readonly bullmq: typeof import('bullmq');
  readonly connection: Redis;
}

async function libraries(): Promise<[typeof import('bullmq'), { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).endsWith('MODULE_NOT_FOUND')) throw error;
    throw new InputError('--redis needs two optional packages. Install them: npm install bullmq ioredis');
  }
}

/** Fails at once if the server cannot be reached, but rides out an outage later. No message shows a password. */
export async function connect(url: string, log: Log): Promise<Link> {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address?.hostname || !/^rediss?:$/.test(address.protocol)) {
    throw new InputError('--redis takes a URL such as redis://HOST:PORT, or rediss://HOST:PORT for TLS');
  }
  const [bullmq, { Redis }] = await libraries();
  const connection = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null });
  let cause: unknown;
  connection.on('error', (error) => (cause ??= error));
  try {
    const silence = sleep(10_000, undefined, { ref: false }).then(() =>
      Promise.reject(new Error('no answer')),
    );
    await Promise.race([connection.connect(), silence]);
  } catch (error) {
    connection.disconnect();
    throw new InputError(`Cannot reach Redis at ${address.host}: ${messageOf(cause ?? error)}`);
  }
  const onLoss = (): void => {
    log(`Lost Redis at ${address.host}; trying again until it is back.`);
    connection.once('ready', () => connection.once('reconnecting', onLoss));
  };
  connection.once('reconnecting', onLoss);
  return { bullmq, connection };
}

/** Commands wait for a lost server without end, so an interruption must not wait for them. */
export async function unlessAborted(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  await Promise.race([work, ...(signal ? [signal.aborted ? undefined : once(signal, 'abort')] : [])]);
  signal?.throwIfAborted();
}
