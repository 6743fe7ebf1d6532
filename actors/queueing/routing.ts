import { present, type Address, type Effects } from '../../src/index.ts';

export interface Routing {
  readonly servers: readonly Address[];
  /** Each server's share of the requests. They are equal by default. */
  readonly shares?: readonly number[];
}

export function pickServer({ servers, shares }: Routing, io: Pick<Effects, 'choose' | 'weighted'>): Address {
  return present(servers[shares ? io.weighted(shares) : io.choose(servers.length)], 'a server');
}
