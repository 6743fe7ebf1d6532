import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { moduleUrl, runsFromSource } from '../module-url.ts';
import type { Reply, Task, Thrown } from './pool-thread.ts';

/** A thread does not inherit a TypeScript loader, so from source it starts by installing one. */
function threadEntry(): string {
  const entry = moduleUrl('./pool-thread.ts', import.meta.url);
  if (!runsFromSource) return entry;
  const manifest = pathToFileURL(createRequire(import.meta.url).resolve('tsx/package.json'));
  const script = `
    (await import(${JSON.stringify(new URL('dist/esm/api/index.mjs', manifest))})).register();
    export default (await import(${JSON.stringify(entry)})).default;`;
  return `data:text/javascript,${encodeURIComponent(script)}`;
}

function asError({ message, cause, ...rest }: Thrown): Error {
  return Object.assign(new Error(message, cause && { cause: asError(cause) }), rest);
}

/** Worker threads that call exported functions. They start as they are needed, and last until `close`. */
export class Pool {
  readonly size: number;
  private readonly threads: Piscina<Task, Reply>;

  constructor(size = availableParallelism()) {
    this.size = size;
    this.threads = new Piscina({
      filename: threadEntry(),
      minThreads: 0,
      maxThreads: size,
      idleTimeout: 60_000,
      // A thread that sleeps on an atomic would hold back what it has logged.
      atomics: 'disabled',
    });
    // A thread that dies fails its own task; one that dies idle is replaced.
    this.threads.on('error', () => {});
  }

  /** Rejects with the task's error, which keeps its name, stack and cause but not its class. */
  async run<Output>(task: Task): Promise<Output> {
    const reply = await this.threads.run(task);
    if ('thrown' in reply) throw asError(reply.thrown);
    return reply.value as Output;
  }

  /** Stops every thread at once. Unfinished tasks reject. */
  close(): Promise<void> {
    return this.threads.destroy();
  }
}
