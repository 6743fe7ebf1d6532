import type { Experiment } from '../../../../src/index.ts';
import { figure6 } from './figure-6.ts';
import { figure7 } from './figure-7.ts';
import { figure8 } from './figure-8.ts';
import { figures12And13 } from './figures-12-13.ts';
import { figures9To11 } from './figures-9-11.ts';
import { table1 } from './table-1.ts';
import { table2 } from './table-2.ts';
import { table3 } from './table-3.ts';
import { table4 } from './table-4.ts';
import { table5 } from './table-5.ts';

export const experiments: readonly Experiment[] = [
  table1,
  table2,
  table3,
  table4,
  table5,
  figure6,
  figure7,
  figure8,
  figures9To11,
  figures12And13,
];
