/**
 * What a system looks like between two steps, as plain data. A system's `picture(world)` returns one; the
 * viewer lays it out, marks the hosts that are down, and draws the messages in flight.
 */
export interface Picture {
  readonly panels: readonly Panel[];
  /** With edges the panels are laid out as a graph; without, in a ring or a grid. */
  readonly edges?: readonly PictureEdge[];
  /** What each tone means here. */
  readonly legend?: readonly { readonly tone: Tone; readonly label: string }[];
  /** One line about the whole system. */
  readonly caption?: string;
}

/** Colours that stay apart in light and dark. `empty` is an outline. */
export type Tone = 'blue' | 'green' | 'orange' | 'red' | 'purple' | 'grey' | 'empty';

/** One host. */
export interface Panel {
  readonly host: string;
  /** The host's name by default. */
  readonly title?: string;
  /** A word or two each, such as a role. */
  readonly badges?: readonly { readonly label: string; readonly tone?: Tone }[];
  readonly gauges?: readonly Gauge[];
  readonly groups?: readonly CellGroup[];
}

export interface Gauge {
  readonly label: string;
  /** How full the bar is, from 0 to 1. */
  readonly fraction: number;
  /** The reading. A percentage by default. */
  readonly text?: string;
  readonly tone?: Tone;
}

/** Things of one sort: frames, jobs, files. The viewer draws many cells as a bar of their tones' shares. */
export interface CellGroup {
  readonly label: string;
  readonly cells: readonly PictureCell[];
}

export interface PictureCell {
  readonly tone: Tone;
  /** A few characters, such as a page's number. */
  readonly label?: string;
  /** A few more beneath, such as its age. */
  readonly detail?: string;
  /** How many like things it stands for, so that 8,192 frames need not be 8,192 cells. 1 by default. */
  readonly count?: number;
}

/** Joins two hosts. */
export interface PictureEdge {
  readonly from: string;
  readonly to: string;
  readonly label?: string;
  readonly tone?: Tone;
}
