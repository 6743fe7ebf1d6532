/** `on` never sends a process again, so one that meets a machine that is down waits for ever. */
import { on, onRecipes, placementSpec } from '../placement/index.ts';

export default placementSpec({
  name: 'placement-sends-once',
  machines: { on: on.provide({ actions: { resend: onRecipes.action(() => {}) } }) },
});
