export { prepareReportPath, writeReport } from './reports/write.ts';
