import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Public traces state no licence, so they live beside the project and tests skip without them. */
export const publicTrace = (name: string) =>
  fileURLToPath(new URL(`../../../shared/traces/${name}`, import.meta.url));

export const hasPublicTraces = existsSync(publicTrace('expected.json'));
