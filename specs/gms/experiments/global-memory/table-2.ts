import { defineExperiment, present } from '../../../../src/index.ts';
import { journeys, listen, quietCluster, quietNote, type Journey } from './probe.ts';
import { besidePublished, calibration } from './published.ts';
import { paper, read } from './runs.ts';

const cost = calibration({ relative: 0.1 });

export const table2 = defineExperiment({
  paper,
  id: 'table-2',
  title: 'The cost of a putpage',
  workload: quietNote,
  run({ seed }) {
    const evict = (shared: boolean): ((type: string) => Journey) => {
      const sent = journeys(listen(quietCluster([[read(2, shared, 0.1), read(1, false, 0.2)]]), seed, 1e6));
      return (type) =>
        present(
          sent.find((journey) => journey.type === type),
          `the ${type}`,
        );
    };
    const own = evict(false)('putpage');
    const shared = evict(true);
    const [release, granted, put] = [shared('release'), shared('granted'), shared('putpage')];
    const claims = [
      cost('sender', "A private page: the sender's time", 65, own.senderMicros),
      cost('network', 'Its time in the network', 989, own.networkMicros),
      cost('target', "The target's time", 178, own.receiverMicros),
      cost(
        'shared-sender',
        "A shared page: the sender's CPU time",
        102,
        release.senderMicros + granted.receiverMicros + put.senderMicros,
      ),
      cost(
        'shared-wait',
        'The time until it leaves the sender',
        102,
        put.sentAt + put.senderMicros - release.sentAt,
        "Here the sender asks the page's directory first, and waits for the answer, so that two nodes cannot both make a global copy. The paper sends both messages at once.",
      ),
      cost('directory', "The directory's time", 12, release.receiverMicros),
      cost('shared-target', "The target's time for a shared page", 181, put.receiverMicros),
    ];
    return { claims, plots: [besidePublished('Putpage', { label: 'Time', unit: 'µs' }, claims)] };
  },
});
