/** Why several claims differ alike. The shares of work follow from the distribution of section 3.3. */

export const fewPayForRemoteExecution =
  'Section 3.5 has most processes pay the 3 s of remote execution. Under the rule of section 3.2, a load ' +
  'lower by at least one, most start locally, where we assume 0.2 s. See the series "initial, all pay 3 s".';

export const hogsCarryTheWork =
  'The few processes that bal may move bring 37% of the work, so here moving them gains more than the 10% ' +
  'that we read into the words. Why the Suns gained less is not established: their utilisation included ' +
  'system processes, and their migrations took CPU time, where ours only take time.';

export const migrationMovesLittle =
  'A process stays until it has used 266 s, so migration can move only 24% of the work, while initial ' +
  'placement can move any. At 25% there is little queueing to remove, and at 75% the gap is wide.';
