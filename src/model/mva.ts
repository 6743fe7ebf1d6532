/** Mean value analysis of one closed class: `clients` that think, then queue for one of the servers. */
type ClosedSolver = (clients: number, thinkSeconds: number, demands: readonly number[]) => number[];

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The root of an increasing function that is negative at `low` and not at `high`, to the last bit. */
export function bisect(low: number, high: number, excess: (value: number) => number): number {
  for (;;) {
    const middle = (low + high) / 2;
    if (!(low < middle && middle < high)) return low;
    if (excess(middle) < 0) low = middle;
    else high = middle;
  }
}

/** Residence times by Reiser and Lavenberg's recursion: an arrival sees the network with one client fewer. */
export const exactResidences: ClosedSolver = (clients, thinkSeconds, demands) => {
  let residences = [...demands];
  for (let population = 1; population < clients; population++) {
    const previous = residences;
    const throughput = population / (thinkSeconds + sum(previous));
    residences = demands.map((demand, server) => demand * (1 + throughput * (previous[server] ?? 0)));
  }
  return residences;
};

/**
 * Residence times if an arrival sees (N − 1)/N of the mean queue, as Schweitzer assumes. Then
 * R = D (1 + X R (N − 1)/N) gives each R from the throughput X, and Little's law fixes X.
 */
export const schweitzerResidences: ClosedSolver = (clients, thinkSeconds, demands) => {
  const seen = (clients - 1) / clients;
  const residencesAt = (throughput: number): number[] =>
    demands.map((demand) => demand / (1 - seen * throughput * demand));
  const ceiling = 1 / Math.max(...demands);
  return residencesAt(
    bisect(0, ceiling, (throughput) => throughput * (thinkSeconds + sum(residencesAt(throughput))) - clients),
  );
};
