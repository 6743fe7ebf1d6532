import { fileURLToPath } from 'node:url';

const beside = (name: string): string => fileURLToPath(new URL(`${name}.lackey.gz`, import.meta.url));

/** Page references of real programs, made by record.sh. */
export const shippedTraces = {
  linker: beside('linker'),
  compiler: beside('compiler'),
} as const;
