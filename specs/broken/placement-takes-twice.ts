/** `lshd` takes over every process that reaches it, so one that is sent again runs twice. */
import { lshd, lshdRecipes, placementSpec } from '../placement/index.ts';

export default placementSpec({
  name: 'placement-takes-twice',
  machines: { lshd: lshd.provide({ guards: { isNew: lshdRecipes.guard(() => true) } }) },
});
