/**
 * A reference model of the Global Memory Service. It sees the workloads' references, the messages and the disks, and
 * takes from the machines only their inputs and which pages are in a node's frames.
 */
import { fileServerAddress } from '../../../../actors/gms/addresses.ts';
import { node } from '../../../../actors/gms/node/machine.ts';
import { present, type Property } from '../../../../src/index.ts';
import { observerOfActors } from '../../../reference-model.ts';
import { claims } from '../claims.ts';
import { labelOf } from '../pages.ts';
import { watchDaemon } from './balanced.ts';
import { watchDirectory } from './directories.ts';
import { watchInitiator } from './epochs.ts';
import { emptyLedger, type Ledger } from './ledger.ts';
import { judgeShare } from './lru-share.ts';
import { watchMaster } from './membership.ts';
import { watchNode } from './node.ts';
import type { Setup, Sight, Traffic } from './sight.ts';
import { watchDisk, watchFileServer } from './storage.ts';

export function referenceModel(setup: Setup, reliable: boolean): Property[] {
  return observerOfActors<Traffic, Ledger>(
    Object.values(claims),
    (step, world, ledger, refute) => {
      const { settings } = present(world.all(node)[0], 'a node').context;
      const { peers } = settings;
      const sight: Sight = {
        ledger,
        world,
        now: world.now,
        step,
        setup,
        reliable,
        peers,
        stirred: new Set(),
        name: (page) => labelOf(peers, page),
        refute: (claim, reason) => refute(claims[claim], reason),
      };
      for (const seen of step) {
        const { host } = world.actor(seen.to);
        const role = seen.to.slice(host.length + 1);
        if (seen.to === fileServerAddress) watchFileServer(sight, seen);
        else if (role === '') watchNode(sight, seen, host);
        else if (role === 'disk') watchDisk(sight, seen, host);
        else if (role === 'initiator') watchInitiator(sight, seen, host, settings);
        else if (role === 'directory') watchDirectory(sight, seen, host);
        else if (role === 'daemon') watchDaemon(sight, seen, host);
        else if (role === 'master') watchMaster(sight, seen, host);
      }
      judgeShare(sight);
    },
    emptyLedger(),
    node.events,
  );
}
