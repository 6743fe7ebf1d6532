/** Published as `swapmeet/node`: what needs files or threads. */
export { writeReport } from './reports/write.ts';
export { sweepReport } from './sweep/report.ts';
export { mergeShards, type SweepResult } from './sweep/rows.ts';
export { sweep, type SweepOptions } from './sweep/sweep.ts';
export { type Job, type JobLog, openJobLog } from './traces/job-log.ts';
export { type TraceOptions, traceOptions } from './traces/options.ts';
export { openTrace, type Trace, type TraceDescription, type TraceSummary } from './traces/trace.ts';
