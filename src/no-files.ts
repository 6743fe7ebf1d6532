/** Takes the place of node.ts in a bundle for a browser, by the "browser" field of package.json. */
import { InputError } from './errors.ts';

export { traceOptions } from './traces/options.ts';

function refuseFile(path: string): never {
  throw new InputError(
    `${path}: a browser cannot read files; give a generated workload, or run this in Node`,
  );
}

export { refuseFile as openJobLog, refuseFile as openTrace };
