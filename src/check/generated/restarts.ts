import { Random } from '../../kernel/random.ts';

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
/** A restart takes the rarest of this many shapes, drawn at random. */
const CONTESTANTS = 16;

export const lengthOf = (way: Way): number => way.at(-1)?.[1] ?? 0;

export function sight(sightings: Sightings, shape: number, { times, way }: Sighting): void {
  const known = sightings.get(shape);
  if (!known) return void sightings.set(shape, { times, way });
  known.times += times;
  if (lengthOf(way) < lengthOf(known.way)) known.way = way;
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
