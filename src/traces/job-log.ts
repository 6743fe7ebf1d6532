import { InputError, present } from '../errors.ts';
import { openContent } from './content.ts';
import { detectJobs } from './jobs/detect.ts';
import { isUsable, type Job } from './jobs/job.ts';

export type { Job };

export interface JobCounts {
  jobs: number;
  usable: number;
  /** Jobs without a submit time, a positive run time or any processors. */
  skipped: number;
}

/** Iterates over the usable jobs: in the order of the file if it is read by position, or else of submission. */
export interface JobLog extends Iterable<Job> {
  /** Free after one complete pass; otherwise it makes one. */
  counts(): JobCounts;
  /** How the log was read, for the user to see. It needs a complete pass too. */
  notes(): string[];
}

/** Opens a log in the Standard Workload Format, Slurm's sacct output, or a table that names its columns. */
export function openJobLog(path: string): JobLog {
  const content = openContent(path);
  const source = detectJobs(content);
  let found: { counts: JobCounts; notes: string[] } | undefined;

  function* pass(): Generator<Job> {
    let [jobs, usable, early] = [0, 0, 0];
    let firstSubmit: number | undefined;
    const records = source();
    let next = records.next();
    for (; !next.done; next = records.next()) {
      const job = next.value;
      jobs++;
      if (!isUsable(job)) continue;
      usable++;
      firstSubmit ??= job.submitSeconds;
      if (job.submitSeconds < firstSubmit) early++;
      yield { ...job, submitSeconds: Math.max(0, job.submitSeconds - firstSubmit) };
    }
    if (usable === 0)
      throw new InputError(`${content.name}: none of its ${jobs} jobs has a run time and processors`);
    const notes = [...next.value];
    if (early > 0)
      notes.push(`Jobs submitted before the first one listed are given its time: ${early} of them.`);
    found = { counts: { jobs, usable, skipped: jobs - usable }, notes };
  }

  function afterPass(): NonNullable<typeof found> {
    if (!found) for (const jobs = pass(); !jobs.next().done;);
    return present(found, 'the counts of a complete pass');
  }

  return { [Symbol.iterator]: pass, counts: () => afterPass().counts, notes: () => afterPass().notes };
}
