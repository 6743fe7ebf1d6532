/** The source of processes reads their times of arrival as milliseconds. */
import { present } from '../../src/index.ts';
import { placementSpec, users, usersRecipes } from '../placement/index.ts';

const awaitArrival = usersRecipes.action(({ next }, _event, io) => {
  io.after(Math.max(0, present(next, 'an arrival').atMicros / 1000 - io.now), { type: 'due' });
});

export default placementSpec({
  name: 'placement-arrives-early',
  machines: { users: users.provide({ actions: { awaitArrival } }) },
});
