/** What the page asks the `view` process, and what it is told. */
import type { Change } from '../stepper/changes.ts';
import type { ContextRow } from '../stepper/context-tree.ts';
import type { Option } from '../stepper/options.ts';
import type { Lanes, Sequence } from '../stepper/sequence.ts';
import type { Statechart } from '../stepper/statechart.ts';
import type { PropertyStatus } from '../stepper/status.ts';
import type { Picture } from '../kernel/picture.ts';

export interface Position {
  readonly step: number;
  /** The branch: each move that departs from the order of time, as text, with its step. */
  readonly moves: readonly (readonly [step: number, move: string])[];
  /** Tells a position in this run from one with the same numbers in another. */
  readonly print: string;
}

export interface SceneRequest {
  /** Left out, the start of what was opened. */
  readonly position?: Position | undefined;
  readonly command?: string | undefined;
  /** Left out, the actor that the step reached. */
  readonly actor?: string | undefined;
  readonly hardware?: boolean | undefined;
  readonly lanes?: Lanes | undefined;
  /** The containers of the context that are open, each with the first entry to show. */
  readonly open?: readonly (readonly [path: string, offset: number])[] | undefined;
}

/** A list that may be cut short. */
export interface Some<T> {
  readonly items: readonly T[];
  readonly total: number;
}

/** A message between two panels. */
export interface Flight {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  readonly status: 'flying' | 'held' | 'waiting' | 'arrived';
  readonly progress: number;
}

/** A child, as a line in the panel of its parent. */
export interface ChildRow {
  readonly address: string;
  /** 1 for the child of an actor of the system. */
  readonly depth: number;
  readonly name: string;
  readonly state: string;
  readonly done: boolean;
}

export interface Cluster {
  readonly picture: Picture;
  /** The first few of each panel, and how many it has. */
  readonly children: readonly Some<ChildRow>[];
  readonly down: readonly string[];
  /** The panel in which the step took place. */
  readonly active: string | undefined;
  readonly flights: readonly Flight[];
  /** How many messages are in flight, drawn or not. */
  readonly inFlight: number;
  /** The network faults in force. */
  readonly conditions: readonly string[];
}

export interface ActorScene {
  readonly address: string;
  /** Shorter than the address, where XState has made up a child's id. */
  readonly name: string;
  readonly host: string;
  /** The child that was asked for, if it does not run at this step. Its nearest ancestor is shown instead. */
  readonly absent: string | undefined;
  readonly state: string;
  readonly chart: Statechart;
  readonly active: readonly string[];
  /** The names of the transitions that the step took. */
  readonly taken: readonly string[];
  readonly context: readonly ContextRow[];
  readonly changes: Some<Pick<Change, 'path' | 'kind'> & { readonly before: string; readonly after: string }>;
}

export interface Mark {
  readonly step: number;
  readonly kind: 'caption' | 'move' | 'problem';
  readonly text: string;
}

export interface Scene {
  readonly title: string;
  readonly description: string;
  readonly position: Position;
  /** Undefined where time is logical. */
  readonly time: string | undefined;
  /** The timeline's last step, and whether the run goes on after it. */
  readonly extent: { readonly last: number; readonly open: boolean };
  readonly marks: readonly Mark[];
  readonly headline: string;
  /** What the step noted, and what chance chose in it. */
  readonly asides: readonly string[];
  readonly notice: string | undefined;
  readonly failure: string | undefined;
  readonly properties: readonly PropertyStatus[];
  readonly options: Some<Option>;
  readonly hosts: readonly {
    readonly name: string;
    readonly up: boolean;
    readonly actors: readonly string[];
  }[];
  /** The actors, each followed by its children. */
  readonly family: readonly { readonly address: string; readonly name: string; readonly depth: number }[];
  /** The other actors that the step reached. */
  readonly reached: readonly string[];
  readonly cluster: Cluster;
  readonly sequence: Sequence;
  /** What stands over each of its lanes. A child's address would be too long. */
  readonly laneNames: readonly string[];
  readonly actor: ActorScene | undefined;
  readonly usage: readonly (readonly [form: string, meaning: string])[];
}

export const downloads = ['run', 'sequence', 'statechart'] as const;
export type Download = (typeof downloads)[number];

export function some<T, U>(all: readonly T[], most: number, show: (item: T) => U): Some<U> {
  return { items: all.slice(0, most).map(show), total: all.length };
}
