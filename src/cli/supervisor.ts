// A process whose heap is full is aborted by V8, and can do nothing about that. So a command runs in a
// child, which has this process's input and output, and this process words the child's death.
import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { dumpStart, memoryDeathIn, smaller } from '../out-of-memory.ts';
import { Exit, isSearch } from './session.ts';
import { writeAll } from './stderr.ts';

/** Tells the child that it is one, and which of its descriptors is the real standard error. */
export const STDERR_VARIABLE = 'SWAPMEET_STDERR_FD';

/** The others need little memory, or catch signals and leave their work to threads. */
const SUPERVISED = ['run', 'check', 'curve', 'step', 'view', 'replay', 'export', 'reproduce', 'merge'];

function isWorthSupervising(words: readonly string[]): boolean {
  const nodeFlags = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`;
  return (
    SUPERVISED.includes(words[0] ?? '') &&
    !words.some((word) => /^(--redis(=|$)|--help$|-h$)/.test(word)) &&
    // A debugger, a profiler, a preloaded module or a channel to a parent is meant for this very process.
    !process.execArgv.some((flag) => /^(--import|--require|-r$)/.test(flag)) &&
    !/--(inspect|(cpu-|heap-)?prof|(experimental-)?permission)/.test(nodeFlags) &&
    !process.connected
  );
}

/** Those that the command line names, as a shell does for `<(zcat trace)`. */
function namedDescriptors(words: readonly string[]): number[] {
  const named = words.map((word) => Number(/\/(?:dev|proc\/self)\/fd\/(\d+)/.exec(word)?.[1]));
  return named.filter((descriptor) => {
    try {
      return descriptor > 2 && fstatSync(descriptor);
    } catch {
      return false;
    }
  });
}

/**
 * A shell that is told the child's id, and kills it unless told again. So whatever ends this process ends
 * the child, even SIGKILL, and no signal needs forwarding. Windows does the same by itself.
 */
function startGuard(): ChildProcess | undefined {
  if (process.platform === 'win32') return undefined;
  const script = 'read child && { read ended || kill -KILL "$child"; }';
  const guard = spawn('/bin/sh', ['-c', script], { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
  guard.on('error', () => {}).stdin?.on('error', () => {});
  return guard;
}

/** Runs this command line in a child, and gives its exit status. Undefined means: run it here. */
export async function supervise(script: string, words: readonly string[]): Promise<number | undefined> {
  if (!isWorthSupervising(words)) return undefined;
  const guard = startGuard();
  if (guard && guard.pid === undefined) return undefined;

  // V8 writes to descriptor 2, so that comes here, and the child's own messages take another.
  const named = namedDescriptors(words);
  const stderrAt = Math.max(2, ...named) + 1;
  const stdio: StdioOptions = Array.from({ length: stderrAt }, (_, descriptor) =>
    descriptor === 2 ? 'pipe' : descriptor < 2 || named.includes(descriptor) ? descriptor : 'ignore',
  );
  const child = spawn(process.execPath, [...process.execArgv, script, ...words], {
    stdio: [...stdio, 2],
    env: { ...process.env, [STDERR_VARIABLE]: String(stderrAt) },
  }).on('error', () => {});
  if (child.pid === undefined) return void guard?.stdin?.end();
  guard?.stdin?.write(`${child.pid}\n`);
  child.on('exit', () => guard?.stdin?.end('\n'));

  let held = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    held += text;
    if (dumpStart.test(held) || /^[#\s]*$/.test(held)) return;
    writeAll(2, held);
    held = '';
  });
  const [status, signal] = (await once(child, 'close')) as [number | null, NodeJS.Signals | null];
  if (status !== null && held === '') return status;

  const sentence = memoryDeathIn(held, signal, isSearch(words) ? smaller.search : smaller.run);
  writeAll(2, sentence === undefined ? held : `${isatty(2) ? '\r\x1b[K' : ''}${sentence}\n`);
  if (sentence !== undefined) return isSearch(words) ? Exit.outOfBudget : Exit.badInput;
  if (signal) process.kill(process.pid, signal);
  return status ?? Exit.failed;
}
