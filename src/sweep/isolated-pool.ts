import { type ChildProcess, fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { InputError } from '../errors.ts';
import { runsFromSource } from '../module-url.ts';
import { dumpStart, memoryDeathIn, smaller } from '../out-of-memory.ts';
import { asError, type Reply, type Task } from './pool-thread.ts';

const IDLE_MILLIS = 60_000;
/** Node's flags that bear on how code loads and runs. Others, such as a debugger's, are for one process only. */
const INHERITED = /^(--(max[-_]|stack[-_]size|experimental-|no-|preserve-symlinks|expose-gc))/;
const INHERITED_WITH_VALUE = /^(--(import|require|loader|experimental-loader|conditions)(=|$)|-[rC]$)/;

const inheritedFlags = (): string[] =>
  process.execArgv.filter((flag, index, all) => {
    const before = all[index - 1] ?? '';
    const isValue = INHERITED_WITH_VALUE.test(before) && !before.includes('=');
    return isValue || INHERITED.test(flag) || INHERITED_WITH_VALUE.test(flag);
  });

/** A process with one thread for tasks. */
class Member {
  readonly ended: Promise<void>;
  isAlive = true;
  private readonly child: ChildProcess;
  private settle: (reply: Reply | Error | undefined) => void = () => {};
  private idleTimer: NodeJS.Timeout | undefined;

  constructor() {
    const entry = new URL(runsFromSource ? './source-process.js' : './pool-process.js', import.meta.url);
    const child = fork(entry, {
      execArgv: inheritedFlags(),
      serialization: 'advanced',
      stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
    });
    this.child = child;
    let dump = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      const start = dump === '' ? text.search(dumpStart) : 0;
      if (start !== 0) process.stderr.write(start < 0 ? text : `${text.slice(0, start)}\n`);
      if (start >= 0) dump += text.slice(start);
    });
    child.on('message', (reply: Reply) => {
      // The task has only logged something like a dump.
      if (dump !== '') process.stderr.write(dump);
      dump = '';
      this.settle(reply);
    });
    this.ended = new Promise((resolve) => {
      const end = (cause: Error | undefined): void => {
        this.isAlive = false;
        this.settle(cause);
        resolve();
      };
      child.on('error', end).on('close', (status, signal) => {
        if (signal === 'SIGINT' || signal === 'SIGTERM') return end(undefined);
        const sentence = memoryDeathIn(dump, signal, smaller.sweep);
        end(
          sentence
            ? new InputError(sentence)
            : new Error(`A thread's process ended with ${signal ?? status}${dump}`),
        );
      });
    });
  }

  /** Undefined if a signal for the parent caught the process before it could ignore it. */
  async run(task: Task): Promise<Reply | Error | undefined> {
    clearTimeout(this.idleTimer);
    const reply = await new Promise<Reply | Error | undefined>((settle) => {
      this.settle = settle;
      this.child.send(task, () => {});
    });
    this.idleTimer = setTimeout(() => this.stop(), IDLE_MILLIS).unref();
    return reply;
  }

  stop(): void {
    this.isAlive = false;
    this.child.kill('SIGKILL');
  }
}

/**
 * A `Pool` with a process around each thread. V8 may abort a whole process when one thread's heap is full,
 * which must cost only that task, and not a sweep or a worker that others share.
 */
export class IsolatedPool {
  readonly size: number;
  private readonly members = new Set<Member>();
  private readonly idle: Member[] = [];
  private readonly waiting: (() => void)[] = [];
  private readonly underWay = new Set<Promise<unknown>>();
  private busy = 0;
  private closed = false;

  constructor(size = availableParallelism()) {
    if (!(Number.isInteger(size) && size >= 1))
      throw new InputError(`workers must be a whole number from 1, not ${size}`);
    this.size = size;
  }

  /** Rejects with the task's error, which keeps its name, stack and cause but not its class. */
  run<Output>(task: Task): Promise<Output> {
    const running = this.inTurn(task).finally(() => this.underWay.delete(running));
    this.underWay.add(running);
    return running as Promise<Output>;
  }

  async closeWhenIdle(): Promise<void> {
    while (this.underWay.size > 0) await Promise.allSettled(this.underWay);
    await this.close();
  }

  /** Stops every process at once. Unfinished tasks reject. */
  async close(): Promise<void> {
    this.closed = true;
    for (const member of this.members) member.stop();
    await Promise.all([...this.members].map(({ ended }) => ended));
  }

  private async inTurn(task: Task): Promise<unknown> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((turn) => this.waiting.push(turn));
    try {
      while (!this.closed) {
        const member = this.member();
        const reply = await member.run(task);
        this.idle.push(member);
        if (reply === undefined || this.closed) continue;
        if (reply instanceof Error) throw reply;
        if ('thrown' in reply) throw asError(reply.thrown);
        return reply.value;
      }
      throw new Error('The threads were stopped');
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  private member(): Member {
    for (let known; (known = this.idle.pop());) if (known.isAlive) return known;
    const member = new Member();
    this.members.add(member);
    void member.ended.then(() => this.members.delete(member));
    return member;
  }
}
