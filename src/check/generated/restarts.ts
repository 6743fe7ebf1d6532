import { Random } from '../../kernel/random.ts';
import type { Run } from './run.ts';
import { shapesIn } from './shapes.ts';

/** The way to a state: the episodes of each of these runs in turn, until so many moves have been made in all. */
export type Way = readonly (readonly [run: number, moves: number])[];

/** How often a shape was met or tried, and the shortest way to it. */
export interface Sighting {
  times: number;
  way: Way;
}

/** By shape. */
export type Sightings = Map<number, Sighting>;

/** A protocol with more has shapes that say little, and they would only fill the memory. */
const MOST_SHAPES = 100_000;
/** A longer way costs more to go again than a restart from its end is worth. */
const LONGEST_WAY = 250;
/** A restart takes the rarest of this many shapes, drawn at random. */
const CONTESTANTS = 16;

const lengthOf = (way: Way): number => way.at(-1)?.[1] ?? 0;

function sight(sightings: Sightings, shape: number, { times, way }: Sighting): void {
  const known = sightings.get(shape);
  if (!known) return void sightings.set(shape, { times, way });
  known.times += times;
  if (lengthOf(way) < lengthOf(known.way)) known.way = way;
}

/** Records the shapes at each pause of the run with this number, which began at the end of `start`. */
export function sighter(sightings: Sightings, number: number, start: Way = []): (run: Run) => void {
  let known = lengthOf(start);
  return ({ simulation, moves: { length } }) => {
    if (length <= known || length > LONGEST_WAY) return;
    known = length;
    const sighting = { times: 1, way: [...start, [number, length] as const] };
    for (const shape of shapesIn(simulation.world)) sight(sightings, shape, sighting);
  };
}

/** Hands out the ways to shapes that were seldom met or tried. */
export class Restarts {
  private readonly known: Sightings = new Map();
  private readonly shapes: number[] = [];
  private readonly random: Random;

  constructor(seed: number) {
    this.random = new Random(seed, ' restarts');
  }

  learn(sightings: Sightings): void {
    const { known, shapes } = this;
    for (const [shape, sighting] of sightings) {
      if (!known.has(shape)) {
        if (shapes.length === MOST_SHAPES) continue;
        shapes.push(shape);
      }
      sight(known, shape, sighting);
    }
  }

  next(): Way | undefined {
    const { known, shapes, random } = this;
    let best: Sighting | undefined;
    for (let left = CONTESTANTS; left > 0; left--) {
      const sighting = known.get(shapes[random.below(shapes.length)] ?? NaN);
      if (sighting && (!best || sighting.times < best.times)) best = sighting;
    }
    if (best) best.times++;
    return best?.way;
  }
}
