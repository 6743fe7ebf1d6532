import { comparableOverhead } from './comparable-overhead.ts';
import { conclusions } from './conclusions.ts';
import { demands } from './demands.ts';
import { highOverhead } from './high-overhead.ts';
import { lowOverhead } from './low-overhead.ts';
import { migrationCosts } from './migration-costs.ts';
import { noBalancing } from './no-balancing.ts';

/** Chapters 2 and 3 of Kyrimis's thesis. */
export const experiments = [
  migrationCosts,
  demands,
  noBalancing,
  highOverhead,
  comparableOverhead,
  lowOverhead,
  conclusions,
];
