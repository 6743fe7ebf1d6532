import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../errors.ts';
import { reading } from '../files.ts';
import { openScenario } from '../scenario/load.ts';
import { hashCode } from '../sweep/files.ts';
import type { Pool } from '../sweep/pool.ts';
import { serve } from '../sweep/redis-worker.ts';
import { runOnPool } from '../sweep/runners.ts';
import { batchOnPool } from './check-job.ts';
import { interruptible } from './interruption.ts';
import { tell } from './output.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

export async function worker(session: Session, command: Command): Promise<ExitStatus> {
  const {
    redis,
    workers,
    traces = [],
  } = command.opts<{ redis: string; workers?: number; traces?: string[] }>();
  const { catalogUrl } = session;
  for (const folder of traces) {
    if (!reading(folder, () => statSync(folder)).isDirectory())
      throw new InputError(`${folder}: is a file; --traces takes the folder that holds it`);
  }
  const code: Record<string, string> = {};
  for (const name of command.args) {
    const { source } = await openScenario(name, catalogUrl);
    if (!('file' in source))
      throw new InputError(`${name} has no code of its own: a worker runs it without being told`);
    code[hashCode(source.file)] = source.file;
  }
  const site = { catalogUrl, code, folders: traces };
  const perform = (pool: Pool, kind: string, job: unknown): Promise<object> =>
    (kind === 'batch' ? batchOnPool : runOnPool)(pool, job, site);
  await interruptible((signal) =>
    serve(redis, { perform, workers, signal, log: (line) => tell(session, line) }),
  );
  return Exit.success;
}
