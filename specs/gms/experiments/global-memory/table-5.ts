import { defineExperiment, numericClaim, present, type Claim } from '../../../../src/index.ts';
import { journeys, listen, type Journey } from './probe.ts';
import { besidePublished } from './published.ts';
import { paper, read } from './runs.ts';

const epochSeconds = 2;
const localPages = 8192;
const globalPages = 2000;

/** The messages of one epoch, after n0 has filled n1 with global pages and stopped. */
function epochMessages(nodes: number, seed: number): Journey[] {
  const residentAges = Array.from({ length: localPages }, (_, page) => 1e6 * page);
  const workload = Array.from({ length: 1.5 * globalPages }, (_, page) => read(page, false));
  const epochMicros = 1e6 * epochSeconds;
  const cluster = {
    nodes: [
      { frames: 2, workload },
      { frames: localPages + globalPages, residentAges },
      // With the oldest pages, it is the initiator once n1 is full.
      { frames: localPages, residentAges: residentAges.map((age) => 2 * age) },
      ...Array.from({ length: nodes - 3 }, () => ({ frames: localPages, residentAges })),
    ],
    tuning: { minEpochMicros: epochMicros, maxEpochMicros: epochMicros, epochPages: globalPages / 8 },
  };
  // Each node but the initiator is asked, answers, and is told the weights.
  return journeys(listen(cluster, seed, 8 * epochMicros))
    .filter(({ sentAt }) => sentAt > 6.5 * epochMicros)
    .slice(0, 3 * (nodes - 1));
}

const total = (messages: readonly Journey[], amount: (journey: Journey) => number): number =>
  messages.reduce((sum, journey) => sum + amount(journey), 0);

export const table5 = defineExperiment({
  paper,
  id: 'table-5',
  title: 'The cost of age information',
  workload: 'One epoch of 2 s on 100 nodes of 8,192 local pages. One of them also holds 2,000 global pages.',
  run({ quick, seed }) {
    const nodes = quick ? 20 : 100;
    const messages = epochMessages(nodes, seed);
    const ofType = (type: string): Journey[] => messages.filter((journey) => journey.type === type);
    const sendingMicros = (type: string): number =>
      total(ofType(type), ({ senderMicros }) => senderMicros) / nodes;
    const bytesPerSecond = (type: string): number =>
      total(ofType(type), ({ bytes }) => bytes) / nodes / epochSeconds;
    const cpuPercent = (host: string): number =>
      total(messages, ({ from, to, senderMicros, receiverMicros }) =>
        from === host ? senderMicros : to === host ? receiverMicros : 0,
      ) /
      (1e4 * epochSeconds);
    const row = (
      id: string,
      statement: string,
      published: number,
      measured: number,
      unit: string,
      reason?: string,
    ): Claim =>
      numericClaim({
        id,
        statement,
        published,
        measured,
        unit,
        tolerance: { relative: 0.1 },
        calibration: true,
        ...(reason && { reason }),
      });
    const bound = (id: string, statement: string, published: number, host: string): Claim =>
      numericClaim({
        id,
        statement,
        published,
        measured: cpuPercent(host),
        unit: '%',
        tolerance: { between: [0, published] },
        calibration: true,
      });
    const summary = present(
      ofType('summary').find(({ from }) => from === 'n1'),
      "n1's summary",
    );
    const cpu = [
      row('request', "Asking for ages: the initiator's CPU, per node", 78, sendingMicros('gather'), 'µs'),
      row('summary', 'Summarising 8,192 local and 2,000 global pages', 3512, summary.senderMicros, 'µs'),
      row('weights', "Sending weights: the initiator's CPU, per node", 45, sendingMicros('epoch'), 'µs'),
    ];
    const unpublished = 'The paper does not give its message formats.';
    const traffic = [
      row(
        'request-bytes',
        'Traffic of requests, per node',
        25,
        bytesPerSecond('gather'),
        'bytes/s',
        `${unpublished} Our smallest message has 64 bytes, and its request had 50.`,
      ),
      row(
        'summary-bytes',
        'Traffic of summaries, per node',
        154,
        bytesPerSecond('summary'),
        'bytes/s',
        `${unpublished} Our summary grows with the logarithm of the pages, to keep weights within a sixteenth; its own had 308 bytes.`,
      ),
      row(
        'weights-bytes',
        'Traffic of weights, per node',
        108 + 2 * nodes,
        bytesPerSecond('epoch'),
        'bytes/s',
        `${unpublished} Both spend 4 bytes on a weight, but its message had 216 more and ours has 64.`,
      ),
    ];
    return {
      text: "The initiator's summary of its own pages crosses no network, and the simulator does not charge for it. It would add 0.12% of a CPU.",
      claims: [
        ...cpu,
        ...traffic,
        bound('initiator', "The initiator's CPU overhead is below", 0.8, summary.to),
        bound('others', "Another node's CPU overhead is below", 0.2, 'n1'),
      ],
      plots: [
        besidePublished('CPU time', { label: 'Time', unit: 'µs' }, cpu),
        besidePublished('Traffic per node', { label: 'Traffic', unit: 'bytes/s' }, traffic),
      ],
    };
  },
});
