// Where a thread starts when the package is not built: it does not inherit a TypeScript loader.
import { register } from 'tsx/esm/api';

register();
export default (await import('./pool-thread.ts')).default;
