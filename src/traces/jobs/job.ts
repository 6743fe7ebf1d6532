export interface Job {
  id: number;
  /** Since the first usable job was submitted. */
  submitSeconds: number;
  runSeconds: number;
  /** Those allocated or, where that is unknown, those requested. */
  processors: number;
}

/** Yields every job, usable or not, at the log's own times; −1 is unknown. Returns notes on how it read them. */
export type JobSource = () => Generator<Job, string[]>;

export const isUsable = ({ submitSeconds, runSeconds, processors }: Job): boolean =>
  submitSeconds >= 0 && runSeconds > 0 && processors > 0;

export const sacctAdvice =
  'run "sacct -a -X -P -o JobID,Submit,ElapsedRaw,AllocCPUS,State", with -S and the first day that you want';
export const namesAdvice = 'name its columns submit, runtime (in seconds) and processors in a header';
export const pageTraceAdvice = 'A trace of pages is for "run gms" and "curve"';
