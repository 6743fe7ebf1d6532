export { prepareReportPath, writeReport } from './reports/write.ts';
export { hashFile } from './traces/input.ts';
export { type Job, type JobLog, openJobLog } from './traces/job-log.ts';
export { type TraceOptions, traceOptions } from './traces/options.ts';
export { openTrace, type Trace, type TraceDescription, type TraceSummary } from './traces/trace.ts';
