// Where a process starts when the package is not built.
import { register } from 'tsx/esm/api';

register();
await import('./pool-process.ts');
