/** The arithmetic of sections 6.1 and 6.2 of Voelker et al., in the symbols of their Table 3. */

/** What a server says of itself. */
export interface Load {
  /** G: the pages that can be replaced without harm to its jobs. */
  readonly replaceable: number;
  /** U*: the share of its CPU that global requests may take; 1 if it is idle. */
  readonly limit: number;
  /** N_g: how many nodes it served lately, and at least 1. */
  readonly clients: number;
  /** U_e: how much of `limit` went unused lately. */
  readonly unused: number;
}

export interface Server extends Load {
  /** a, on any scale. */
  readonly ageWeight: number;
}

/** All that one client's choice depends on. */
export interface Situation {
  readonly b: number;
  /** T: the mean time between its requests; Infinity if it made none lately. */
  readonly intervalMicros: number;
  /** S. */
  readonly serviceMicros: number;
  readonly servers: readonly Server[];
}

export interface Selection {
  /** f, by server. */
  readonly frequencies: readonly number[];
  /** The share of pages that no server may take. They are discarded. */
  readonly withheld: number;
}

/** Equations 2 and 3 with the borrowing term. A lone client has nobody to borrow from. */
function boundOf({ limit, clients, unused }: Load, { intervalMicros, serviceMicros }: Situation): number {
  const utilization = limit / clients + (clients > 1 ? unused / (clients - 1) : 0);
  return utilization === 0 ? 0 : (utilization * intervalMicros) / serviceMicros;
}

/** Equation 1 over the servers that are still open. Where one kind of weight is all 0, the other decides. */
function mix(b: number, servers: readonly Server[], open: readonly boolean[]): number[] | undefined {
  let [targets, ages] = [0, 0];
  servers.forEach(({ replaceable, ageWeight }, index) => {
    if (open[index]) [targets, ages] = [targets + replaceable, ages + ageWeight];
  });
  if (targets === 0 && ages === 0) return undefined;
  const rate = ages === 0 ? 1 : targets === 0 ? 0 : b;
  return servers.map(({ replaceable, ageWeight }, index) =>
    open[index] ? (rate * replaceable) / (targets || 1) + ((1 - rate) * ageWeight) / (ages || 1) : 0,
  );
}

/** Holds each server that would pass its bound at that bound, and shares the rest among the others anew. */
export function select(situation: Situation): Selection {
  const { b, servers } = situation;
  const bounds = servers.map((server) => boundOf(server, situation));
  const open = servers.map(() => true);
  const held = servers.map(() => 0);
  let rest = 1;
  for (let shares = mix(b, servers, open); shares; shares = mix(b, servers, open)) {
    const wanted = shares.map((share) => share * rest);
    if (bounds.every((bound, index) => (wanted[index] ?? 0) <= bound)) {
      return { frequencies: held.map((frequency, index) => frequency + (wanted[index] ?? 0)), withheld: 0 };
    }
    for (const [index, bound] of bounds.entries()) {
      if ((wanted[index] ?? 0) <= bound) continue;
      [open[index], held[index]] = [false, bound];
      rest = Math.max(0, rest - bound);
    }
  }
  return { frequencies: held, withheld: rest };
}
