import type { Experiment } from '../../../src/index.ts';
import { assumptions } from './assumptions.ts';
import { broadcast } from './broadcast.ts';
import { drift } from './drift.ts';
import { ethernet } from './ethernet.ts';
import { fullyConnected } from './fully-connected.ts';
import { ring } from './ring.ts';
import { tree } from './tree.ts';

export const experiments: readonly Experiment[] = [
  ring,
  fullyConnected,
  tree,
  ethernet,
  broadcast,
  assumptions,
  drift,
];
