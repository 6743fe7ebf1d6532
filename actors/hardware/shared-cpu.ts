/**
 * One processor, shared equally by all its tasks, with the load average that UNIX keeps.
 * A crash loses every task. It takes its own timers at their word, so the fault `slow` does not apply to it.
 */
import { setup } from 'xstate';
import { present, recipes, type Address } from '../../src/index.ts';

/** The run queue's length since a moment, and its damped average at that moment. */
export interface RunQueue {
  length: number;
  average: number;
  sinceMicros: number;
}

export type SharedCpuRequest =
  /** `alarms` are amounts of service, below `micros`, after which the owner wants to hear of the task. */
  { type: 'run'; task: number; micros: number; alarms: number[] } | { type: 'stop'; task: number };
export type SharedCpuReply =
  | { type: 'alarm'; task: number; remainingMicros: number }
  | { type: 'stopped'; task: number; remainingMicros: number }
  | { type: 'ran'; task: number }
  | ({ type: 'runQueue' } & RunQueue);
/** The service that a task had between `run` and its end or `stop`. */
export interface ServedNote {
  type: 'served';
  task: number;
  micros: number;
}
type SharedCpuEvent = SharedCpuRequest | { type: 'due' };

interface SharedCpuSettings {
  /** Hears what becomes of tasks. */
  readonly owner: Address;
  /** Hears of each change to the run queue. */
  readonly watcher: Address;
  /** The load average's time constant. With 0 it is the queue's length. */
  readonly loadWindowMicros: number;
}

interface Task {
  id: number;
  micros: number;
  /** Latest first. */
  alarms: number[];
  /** Readings of `attainedMicros`: when it started, and at its next alarm or its end. */
  from: number;
  due: number;
}

interface SharedCpuContext {
  settings: SharedCpuSettings;
  /** The one due soonest is last. */
  tasks: Task[];
  /** The service of a task that had run since the processor was last idle: one sum stands for all tasks. */
  attainedMicros: number;
  queue: RunQueue;
}

/** The load average at a later time, if the queue has not changed since. */
export function loadAverage(queue: RunQueue, nowMicros: number, windowMicros: number): number {
  if (windowMicros === 0) return queue.length;
  const memory = Math.exp((queue.sinceMicros - nowMicros) / windowMicros);
  return queue.length + (queue.average - queue.length) * memory;
}

function insert(tasks: Task[], task: Task): void {
  task.due = task.from + (task.alarms.at(-1) ?? task.micros);
  let [low, high] = [0, tasks.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (present(tasks[middle], 'a task').due > task.due) low = middle + 1;
    else high = middle;
  }
  tasks.splice(low, 0, task);
}

const soonest = (context: SharedCpuContext): Task => present(context.tasks.at(-1), 'a task');
const { action, guard } = recipes<SharedCpuContext, SharedCpuEvent, SharedCpuReply>();
const dueTimer = { name: 'due' };

export const sharedCpu = setup({
  types: {} as { context: SharedCpuContext; events: SharedCpuEvent; input: SharedCpuSettings },
  guards: {
    hasTasks: guard((context) => context.tasks.length > 0),
    alarmIsDue: guard((context) => soonest(context).alarms.length > 0),
  },
  actions: {
    shareElapsedTime: action((context, _event, io) => {
      const share = (io.elapsed - context.queue.sinceMicros) / context.tasks.length;
      context.attainedMicros = Math.min(context.attainedMicros + share, soonest(context).due);
    }),
    // Set rather than summed, so that it also moves on in a search, where time stands still.
    reachDue: action((context) => {
      context.attainedMicros = soonest(context).due;
    }),
    admit: action<'run'>(({ tasks, attainedMicros }, { task, micros, alarms }) => {
      insert(tasks, {
        id: task,
        micros,
        alarms: alarms.toSorted((a, b) => b - a),
        from: attainedMicros,
        due: 0,
      });
    }),
    evict: action<'stop'>(({ tasks, attainedMicros, settings }, { task }, io) => {
      const index = tasks.findIndex(({ id }) => id === task);
      const { from, micros } = present(tasks[index], `task ${task}`);
      tasks.splice(index, 1);
      const served = Math.min(micros, Math.round(attainedMicros - from));
      io.note<ServedNote>({ type: 'served', task, micros: served });
      io.send(settings.owner, { type: 'stopped', task, remainingMicros: micros - served });
    }),
    raiseAlarm: action(({ tasks, settings }, _event, io) => {
      const task = present(tasks.pop(), 'a task');
      const remainingMicros = task.micros - present(task.alarms.pop(), 'an alarm');
      insert(tasks, task);
      io.send(settings.owner, { type: 'alarm', task: task.id, remainingMicros });
    }),
    finish: action(({ tasks, settings }, _event, io) => {
      const { id, micros } = present(tasks.pop(), 'a task');
      io.note<ServedNote>({ type: 'served', task: id, micros });
      io.send(settings.owner, { type: 'ran', task: id });
    }),
    updateLoad: action(({ queue, tasks, settings }, _event, io) => {
      const average = loadAverage(queue, io.elapsed, settings.loadWindowMicros);
      queue.average = settings.loadWindowMicros === 0 ? tasks.length : average;
      queue.length = tasks.length;
      queue.sinceMicros = io.elapsed;
      io.send(settings.watcher, { type: 'runQueue', ...queue });
    }),
    awaitDue: action((context, _event, io) => {
      const aloneMicros = Math.max(0, soonest(context).due - context.attainedMicros);
      io.after(aloneMicros * context.tasks.length, { type: 'due' }, dueTimer);
    }),
    beginWork: action((_context, _event, io) => io.level('busy', 1)),
    rest: action((context, _event, io) => {
      io.level('busy', 0);
      context.attainedMicros = 0;
      io.cancel(dueTimer.name);
    }),
  },
}).createMachine({
  id: 'sharedCpu',
  context: ({ input }) => ({
    settings: input,
    tasks: [],
    attainedMicros: 0,
    queue: { length: 0, average: 0, sinceMicros: 0 },
  }),
  initial: 'idle',
  states: {
    idle: {
      entry: 'rest',
      on: { run: { target: 'rescheduling', actions: ['beginWork', 'admit'] } },
    },
    sharing: {
      entry: 'awaitDue',
      on: {
        run: { target: 'rescheduling', actions: ['shareElapsedTime', 'admit'] },
        stop: { target: 'rescheduling', actions: ['shareElapsedTime', 'evict'] },
        due: [
          { guard: 'alarmIsDue', target: 'rescheduling', actions: ['reachDue', 'raiseAlarm'] },
          { target: 'rescheduling', actions: ['reachDue', 'finish'] },
        ],
      },
    },
    rescheduling: {
      entry: 'updateLoad',
      always: [{ guard: 'hasTasks', target: 'sharing' }, { target: 'idle' }],
    },
  },
});
