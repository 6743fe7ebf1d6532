import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../errors.ts';
import { reading } from '../files.ts';
import { openScenario } from '../scenario/load.ts';
import { serve } from '../sweep/redis-worker.ts';
import { runOnPool } from '../sweep/runners.ts';
import { type Bench, Workshop } from '../sweep/workshop.ts';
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
  const files: string[] = [];
  for (const name of command.args) {
    const { source } = await openScenario(name, catalogUrl);
    if (!('file' in source))
      throw new InputError(`${name} has no code of its own: a worker runs it without being told`);
    files.push(source.file);
  }
  const workshop = new Workshop({ catalogUrl, folders: traces }, files, workers);
  const perform = ({ pool, site }: Bench, kind: string, job: unknown): Promise<object> =>
    (kind === 'batch' ? batchOnPool : runOnPool)(pool, job, site);
  await interruptible((signal) =>
    serve(redis, { workshop, perform, signal, log: (line) => tell(session, line) }),
  );
  return Exit.success;
}
