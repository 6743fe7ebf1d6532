import type { Experiment } from '../../../src/index.ts';
import { build } from './build.ts';
import { grep } from './grep.ts';
import { iozone } from './iozone.ts';
import { nodes } from './nodes.ts';
import { pressure } from './pressure.ts';
import { proposals } from './proposals.ts';
import { thrashing } from './thrashing.ts';
import { web } from './web.ts';

export const experiments: readonly Experiment[] = [
  grep,
  build,
  iozone,
  web,
  thrashing,
  pressure,
  nodes,
  proposals,
];
