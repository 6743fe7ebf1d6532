import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { runsFromSource } from '../module-url.ts';
import { asError, type Reply, type Task } from './pool-thread.ts';

/** Worker threads that call exported functions. They start as they are needed, and last until `close`. */
export class Pool {
  readonly size: number;
  private readonly threads: Piscina<Task, Reply>;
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
    const reply = await this.threads.run(task).catch((error: unknown) => {
      throw this.startFailure ?? error;
    });
    if ('thrown' in reply) throw asError(reply.thrown);
    return reply.value as Output;
  }

  /** Stops every thread at once. Unfinished tasks reject. */
  close(): Promise<void> {
    return this.threads.destroy();
  }
}
