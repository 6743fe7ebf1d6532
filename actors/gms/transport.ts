/** What each message costs on its way: CPU time at both ends, and bytes on the sender's link. */
import { present, type Address, type Hop, type Message } from '../../src/index.ts';
import { headerBytes, type HardwareProfile } from '../hardware/index.ts';
import { cpuOf, linkOf } from './addresses.ts';
import type { GmsMessage } from './messages.ts';
import { isShared } from './pages.ts';
import type { Settings } from './settings.ts';

/** Table 1 of Feeley et al.: generating the request, and looking in the node's own directory. */
export const privateMissMicros = 7 + 8;

/** Table 4 gives 1.9 ms for a hit in the NFS server's cache, and Table 1 puts 1,135 µs of it in the network. */
const nfsMicros = (1900 - 1135) / 2;

/** Table 1's cost of receiving a bare reply, which also stands for the messages that no table times. */
const bareMicros = 5;

type Cost = readonly [senderMicros: number, payloadBytes: number, receiverMicros: number];

/** On the paper's Alpha, from its Tables 1, 2 and 5, and section 5.2. */
function costOf(event: GmsMessage, { peers }: Settings, pageBytes: number): Cost {
  switch (event.type) {
    case 'getpage':
      return [65, 0, 59];
    case 'fetch':
      // A directory spends 61 µs on a hit, of which it has spent a miss's 59 already.
      return isShared(peers, event.page) ? [61 - 59, 0, 81] : [61 + 8, 0, 80];
    case 'page':
      return [0, pageBytes, isShared(peers, event.page) ? 150 : 156];
    case 'miss':
      return [0, 0, bareMicros];
    case 'release':
      return [102 - 58, 0, 12];
    case 'putpage':
      return isShared(peers, event.page) ? [58, pageBytes, 181] : [58 + 7, pageBytes, 178];
    case 'moved':
    case 'dropped':
    case 'forget':
      return [bareMicros, 0, isShared(peers, event.page) ? 12 : 7];
    case 'gather':
      return [78, 0, bareMicros];
    case 'summary': {
      const { localPages, globalPages, ages } = event.summary;
      return [0.29 * localPages + 0.54 * globalPages, 4 * ages.length, bareMicros];
    }
    case 'epoch':
      return [45, 4 * peers.length, bareMicros];
    case 'holdings':
      return [bareMicros, 16 * (event.copies.length + event.sharedPages.length), bareMicros];
    case 'fileRead':
      return [0, 0, nfsMicros];
    case 'fileData':
      return [0, pageBytes, nfsMicros];
    case 'fileWrite':
      return [nfsMicros, pageBytes, nfsMicros];
    default:
      return [bareMicros, 0, bareMicros];
  }
}

/** Routes messages through the sender's CPU and link, and the receiver's CPU. `hosts` maps actors to hosts. */
export function gmsRoute(
  settings: Settings,
  { cpuSpeed }: HardwareProfile,
  pageBytes: number,
  hosts: ReadonlyMap<Address, string>,
): (message: Message) => Hop[] {
  const carriers = new Map(
    [...hosts].map(([address, host]) => [address, { cpu: cpuOf(host), link: linkOf(host) }]),
  );
  const ideal = settings.policy.baseline === 'oracle';
  return ({ from, to, event }) => {
    if (ideal && (event.type === 'putpage' || event.type === 'dropped')) return [];
    const [senderMicros, payloadBytes, receiverMicros] = costOf(event as GmsMessage, settings, pageBytes);
    const sender = present(carriers.get(from), 'the sender');
    return [
      { via: sender.cpu, cost: senderMicros / cpuSpeed },
      { via: sender.link, cost: headerBytes + payloadBytes },
      { via: present(carriers.get(to), 'the receiver').cpu, cost: receiverMicros / cpuSpeed },
    ];
  };
}
