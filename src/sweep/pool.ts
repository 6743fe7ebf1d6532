import { availableParallelism } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { Piscina } from 'piscina';
import { InputError } from '../errors.ts';
import { runsFromSource } from '../module-url.ts';
import type { Reply, Task, Thrown } from './pool-thread.ts';

function asError({ message, cause, ...rest }: Thrown): Error {
  return Object.assign(new Error(message, cause && { cause: asError(cause) }), rest);
}

function explained(error: unknown): unknown {
  if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ERR_WORKER_OUT_OF_MEMORY') return error;
  const mebibytes = Math.round(getHeapStatistics().heap_size_limit / 2 ** 20);
  return new InputError(
    `A thread ran out of memory at ${mebibytes} MiB: make the run smaller, or allow more where it runs, with NODE_OPTIONS=--max-old-space-size=${2 * mebibytes} and fewer --workers.`,
  );
}

/** Worker threads that call exported functions. They start as they are needed, and last until `close`. */
export class Pool {
  readonly size: number;
  private readonly threads: Piscina<Task, Reply>;
  private readonly underWay = new Set<Promise<Reply>>();
  private startFailure: unknown;

  constructor(size = availableParallelism()) {
    this.size = size;
    this.threads = new Piscina({
      filename: new URL(runsFromSource ? './source-thread.js' : './pool-thread.js', import.meta.url).href,
      minThreads: 0,
      maxThreads: size,
      idleTimeout: 60_000,
      // A campaign waits for its oldest batch, which Piscina would otherwise send to the back of the queue.
      stricterFIFO: true,
      // A thread that sleeps on an atomic would hold back what it has logged.
      atomics: 'disabled',
    });
    // A thread that dies is replaced, which would go on for ever if none can start.
    this.threads.on('error', (error) => {
      if (this.threads.completed > 0) return;
      this.startFailure ??= error;
      void this.close();
    });
  }

  /** Rejects with the task's error, which keeps its name, stack and cause but not its class. */
  async run<Output>(task: Task): Promise<Output> {
    if (this.startFailure) throw this.startFailure;
    const running = this.threads.run(task);
    this.underWay.add(running);
    const reply = await running
      .catch((error: unknown) => {
        throw explained(this.startFailure ?? error);
      })
      .finally(() => this.underWay.delete(running));
    if ('thrown' in reply) throw asError(reply.thrown);
    return reply.value as Output;
  }

  async closeWhenIdle(): Promise<void> {
    while (this.underWay.size > 0) await Promise.allSettled(this.underWay);
    await this.close();
  }

  /** Stops every thread at once. Unfinished tasks reject. */
  close(): Promise<void> {
    return this.threads.destroy();
  }
}
