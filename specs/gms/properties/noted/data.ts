/** What holds of the pages' contents, whatever the network does. */
import type { GmsNote } from '../../../../actors/gms/notes.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import { disk } from '../../../../actors/hardware/index.ts';
import { always, monitor, type Address } from '../../../../src/index.ts';
import { claims } from '../claims.ts';
import { globalCopies, nameOf, peersOf, placeOf, versionOnDisk } from '../cluster-view.ts';
import { isFile } from '../pages.ts';

export const globalPagesAreClean = always(claims.clean, (world) => {
  const dirty = globalCopies(world).find(({ page, version }) => version > versionOnDisk(world, page));
  return (
    !dirty ||
    `version ${dirty.version} of ${nameOf(world, dirty.page)} is ${placeOf(dirty)}, ` +
      `and the disk has version ${versionOnDisk(world, dirty.page)}`
  );
});

/** Shared pages have NFS's coherence, which promises no such thing. Writes that a crash lost do not count. */
export const noStaleRead = monitor<GmsNote, Map<PageId, { version: number; boot: number }>>(
  claims.stale,
  ({ by, note }, world, written) => {
    if ((note.type !== 'dirtied' && note.type !== 'faulted') || isFile(peersOf(world), note.page))
      return true;
    const { page, version, boot } = note;
    if (note.type === 'dirtied') {
      written.set(page, { version, boot });
      return true;
    }
    const last = written.get(page);
    const latest = Math.max(versionOnDisk(world, page), last?.boot === boot ? last.version : 0);
    return (
      version === latest ||
      `${by} read version ${version} of ${nameOf(world, page)}, and the latest is ${latest}`
    );
  },
  new Map(),
);

export const noLostWrite = monitor<GmsNote, Map<Address, Map<number, number>>>(
  claims.lostWrite,
  ({ by, note }, world, stored) => {
    if (note.type === 'cleaned') {
      const onDisk = versionOnDisk(world, note.page);
      return (
        onDisk >= note.version ||
        `${by} takes version ${note.version} of ${nameOf(world, note.page)} for written, and the disk has ${onDisk}`
      );
    }
    if (note.type === 'stored') {
      const blocks = stored.get(by) ?? new Map<number, number>();
      const before = blocks.get(note.block) ?? 0;
      stored.set(by, blocks.set(note.block, note.version));
      return (
        note.version >= before ||
        `${by} replaced version ${before} of block ${note.block} with ${note.version}`
      );
    }
    if (note.type !== 'booted') return true;
    for (const [address, blocks] of stored) {
      const { versions } = world.actor(address, disk).context;
      for (const [block, version] of blocks) {
        if ((versions.get(block) ?? 0) < version)
          return `${address} has lost version ${version} of block ${block}`;
      }
    }
    return true;
  },
  new Map(),
);
