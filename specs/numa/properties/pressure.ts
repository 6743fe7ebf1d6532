/** What each check of free memory should find, and when it should come. */
import { claims } from './claims.ts';
import { freeFrames } from './frames.ts';
import type { Node, Scene, Settings } from './model.ts';

/** Timers are rounded to the clock's tick. */
const slackMicros = 1;

const isTight = (settings: Settings, node: Node): boolean =>
  freeFrames(settings, node) < settings.policy.tightFrames;

export function judgeCheck({ settings, model, world: { now }, refute }: Scene, node: Node): void {
  const period = settings.policy.checkPeriodMicros;
  const offBeat = Math.abs(now - Math.round(now / period) * period) > slackMicros;
  const late = now > (node.outdatedSinceMicros ?? now) + period + slackMicros;
  // The checker may hold a timer back, so only one that moves the clock shows the time for which it was set.
  if (settings.punctual && now > model.lastStepMicros && (offBeat || late))
    refute(claims.checksOnTime, `n${node.number} checked at ${now} µs, with a period of ${period}`);
  node.tight = isTight(settings, node);
}

export function followPressure({ settings, world }: Scene, node: Node): void {
  node.outdatedSinceMicros =
    node.tight === isTight(settings, node) ? undefined : (node.outdatedSinceMicros ?? world.now);
}
