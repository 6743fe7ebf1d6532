/** What must hold of every choice that a client makes. These recompute what they check. */
import { monitor, type Property, type Verdict } from '../../../../src/index.ts';
import { sum } from '../../../sum.ts';
import type { Selection, Server, Situation } from './frequencies.ts';

type Decision = Situation & Selection;

const tolerance = 1e-9;

/** The frequency at which this client would take this share of a server's CPU. */
const frequencyFor = (utilization: number, { intervalMicros, serviceMicros }: Situation): number =>
  utilization > 0 ? intervalMicros / (serviceMicros / utilization) : 0;
const fairShare = ({ limit, clients }: Server, situation: Situation): number =>
  frequencyFor(limit / clients, situation);
const bound = (server: Server, situation: Situation): number =>
  fairShare(server, situation) +
  frequencyFor(server.clients === 1 ? 0 : server.unused / (server.clients - 1), situation);

export const claims = {
  'b = 0 is GMS while no bound binds'(decision: Decision): Verdict {
    const { b, servers, frequencies } = decision;
    const total = sum(servers.map(({ ageWeight }) => ageWeight));
    if (b > 0 || total === 0) return true;
    if (servers.some((server) => server.ageWeight / total > bound(server, decision) - tolerance)) return true;
    const wrong = servers.findIndex(
      ({ ageWeight }, index) => Math.abs((frequencies[index] ?? 0) - ageWeight / total) > tolerance,
    );
    return (
      wrong < 0 || `server ${wrong} has the frequency ${frequencies[wrong]}, which is not its age weight`
    );
  },

  'frequencies keep to their bounds'(decision: Decision): Verdict {
    const { servers, frequencies, withheld } = decision;
    const total = sum(frequencies) + withheld;
    if (!(Math.abs(total - 1) <= tolerance)) return `the frequencies add up to ${total}`;
    const over = servers.findIndex((server, index) => {
      const frequency = frequencies[index] ?? 0;
      return frequency < 0 || frequency > bound(server, decision) + tolerance;
    });
    return over < 0 || `server ${over} has the frequency ${frequencies[over]}, outside its bound`;
  },

  /** However busy the others keep a server, no page is withheld until the client has its part of each. */
  'a client always gets its fair share'(decision: Decision): Verdict {
    const { servers, frequencies, withheld } = decision;
    const short = servers.findIndex(
      (server, index) =>
        server.replaceable + server.ageWeight > 0 &&
        (frequencies[index] ?? 0) < fairShare(server, decision) - tolerance,
    );
    return (
      withheld === 0 || short < 0 || `pages are withheld, with less than a fair share of server ${short}`
    );
  },
};

export const balancingInvariants: readonly Property[] = Object.entries(claims).map(([name, holds]) =>
  monitor<{ type: 'balanced' } & Decision>(name, ({ note }) => note.type !== 'balanced' || holds(note)),
);
