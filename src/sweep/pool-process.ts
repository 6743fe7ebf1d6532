// One member of an IsolatedPool. The task runs on a thread, so that this one notices at once when the parent has gone.
import { setFlagsFromString } from 'node:v8';
import { InputError } from '../errors.ts';
import { memoryFailureIn, smaller } from '../out-of-memory.ts';
import { Pool } from './pool.ts';
import { asData, type Reply, type Task } from './pool-thread.ts';

// As in the command line's own process.
setFlagsFromString('--heap-growing-percent=100');

const pool = new Pool(1);

async function replyTo(task: Task): Promise<Reply> {
  try {
    return { value: await pool.run(task) };
  } catch (error) {
    const sentence = memoryFailureIn(error, smaller.sweep);
    return { thrown: asData(sentence ? new InputError(sentence) : error) };
  }
}

// A terminal or a scheduler signals every process, and the parent decides.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', async (task: Task) => {
  process.send?.(await replyTo(task), undefined, undefined, () => {});
});
