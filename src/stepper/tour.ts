import { systemOf } from '../scenario/run.ts';
import type { Scenario, Settings } from '../scenario/scenario.ts';
import type { Step } from '../kernel/moves.ts';
import { type Condition, Stepper } from './stepper.ts';

export interface Guide {
  readonly stepper: Stepper;
  /** Runs on to the step where the condition holds, and throws if there is none. */
  readonly until: (what: string, condition: Condition) => Step;
  /** Gives the current step a caption. */
  readonly say: (caption: string) => void;
}

interface Itinerary {
  readonly settings?: Settings;
  readonly seed?: number;
  /** Runs as an exhaustive search does, without time. */
  readonly logical?: boolean;
  script(guide: Guide): void;
}

/** A scenario with one captioned run. Conditions find its steps each time, so it outlives small changes. */
export type Tour = Scenario & Itinerary;

export function defineTour(
  scenario: Scenario,
  tour: Itinerary & { name: string; description: string },
): Tour {
  return { ...scenario, ...tour };
}

export const isTour = (scenario: Scenario): scenario is Tour => 'script' in scenario;

const MOST_STEPS_BETWEEN_CAPTIONS = 100_000;

/** Plays a tour. The stepper is left at its last step. */
export function playTour(tour: Tour): { stepper: Stepper; captions: Map<number, string> } {
  const { settings, seed, logical } = tour;
  const stepper = new Stepper(systemOf(tour, settings, seed), { seed, logical });
  const captions = new Map<number, string>();
  tour.script({
    stepper,
    until(what, condition) {
      const step = stepper.runUntil(condition, MOST_STEPS_BETWEEN_CAPTIONS);
      if (step) return step;
      throw new Error(`the tour ${tour.name} never comes to ${what}`, { cause: stepper.failure?.error });
    },
    say(caption) {
      const earlier = captions.get(stepper.position);
      captions.set(stepper.position, earlier ? `${earlier} ${caption}` : caption);
    },
  });
  return { stepper, captions };
}
