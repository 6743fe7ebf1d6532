import { setup } from 'xstate';

/** Stands for a node's workload, so that a run can end when it does while the node serves on. */
export const job = setup({ types: {} as { events: { type: 'jobFinished' } } }).createMachine({
  id: 'job',
  initial: 'running',
  states: { running: { on: { jobFinished: 'finished' } }, finished: { type: 'final' } },
});
