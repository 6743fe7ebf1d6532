import type { Estimate } from '../statistics/estimate.ts';

/** `null` is a value that is absent. An estimate is shown as `mean ± halfWidth`. */
export type Cell = string | number | boolean | null | Estimate;

export interface Table {
  readonly title?: string;
  /** Headings, with their units: `'Response (µs)'`. */
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  readonly note?: string;
}

export interface Axis {
  readonly label: string;
  readonly unit?: string;
  /** Points at or below zero cannot be drawn on it; the caption counts them. */
  readonly log?: boolean;
  /** By default the data's range; a linear y axis includes zero. */
  readonly domain?: readonly [number, number];
}

export interface Point {
  /** Text makes the axis one of categories, in their order of appearance. Bars always have categories. */
  readonly x: number | string;
  /** An estimate gets an error bar. `null`, as for an unstable configuration, leaves a gap. */
  readonly y: number | Estimate | null;
}

/** Series of one name share a colour and a symbol, which sets published or modelled beside measured. */
export interface Series {
  readonly name: string;
  /**
   * `published` is drawn hollow. `model` is a bare curve, and the measured points of the same name
   * then stand on it unjoined. The default is `measured`.
   */
  readonly source?: 'measured' | 'published' | 'model';
  readonly points: readonly Point[];
}

export interface ReferenceLine {
  readonly axis: 'x' | 'y';
  readonly value: number;
  readonly label: string;
}

export interface Plot {
  /** `lines` joins each series' points in the order given; `bars` groups the series at each x. */
  readonly kind: 'lines' | 'scatter' | 'bars';
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  readonly references?: readonly ReferenceLine[];
  readonly note?: string;
}

export interface Section {
  readonly title?: string;
  /** Plain text. A blank line starts a paragraph. */
  readonly text?: string;
  readonly tables?: readonly Table[];
  readonly plots?: readonly Plot[];
}

/** What it takes to get the same report again. */
export interface Provenance {
  readonly version: string;
  /** Any values that JSON can hold. */
  readonly parameters: Readonly<Record<string, unknown>>;
  /** `null` where nothing is random. */
  readonly seed: number | null;
}

/** Plain data, so that it crosses threads and every format shows the same thing. */
export interface Report {
  readonly title: string;
  readonly provenance: Provenance;
  readonly sections: readonly Section[];
}

export function isEstimate(cell: Cell): cell is Estimate {
  return typeof cell === 'object' && cell !== null;
}
