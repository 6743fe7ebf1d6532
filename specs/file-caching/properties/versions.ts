/** What reads return, judged from the messages of the processes alone. It remembers little, so a search can bear it. */
import type { Address, Property } from '../../../src/index.ts';
import { observerOfActors } from '../../reference-model.ts';
import { addressed, type Places, type Traffic } from './places.ts';

const notStale = 'no read is stale after a completed write';
const forwards = 'reads never go back in time';
const numbered = 'each write has a newer version than the last';

/** The newest versions of a block that were sent to its copies, completely written, and read. */
interface Newest {
  sent: number;
  written: number;
  read: number;
}

interface Versions {
  newest: Record<string, Newest>;
  /** For each read under way, what had ended when it began. */
  reads: Map<Address, { key: string; written: number; read: number }>;
  writes: Map<Address, { key: string; version: number }>;
}

export function versionsAreOrdered(places: Places): Property[] {
  const keyOf = (copy: Address, block: number): string => {
    const place = places.get(copy);
    return `block ${block} of ${place?.role === 'copy' ? `f${place.file}` : copy}`;
  };
  return observerOfActors<Traffic, Versions>(
    [notStale, forwards, numbered],
    (handlings, _world, { newest, reads, writes }, refute) => {
      const newestOf = (key: string): Newest => (newest[key] ??= { sent: 0, written: 0, read: 0 });
      for (const handling of handlings) {
        const { to: process, event: heard } = handling;
        if (places.get(process)?.role !== 'process') continue;
        if (handling.purpose === 'stop') for (const underWay of [reads, writes]) underWay.delete(process);

        const began = reads.get(process);
        if (began && heard.type === 'block') {
          const { key, written, read } = began;
          const got = `${process} read version ${heard.version} of ${key}`;
          if (heard.version < written) refute(notStale, `${got} after version ${written} was written`);
          if (heard.version < read) refute(forwards, `${got} after version ${read} was read`);
          if (heard.version > (newest[key]?.read ?? 0)) newestOf(key).read = heard.version;
          reads.delete(process);
        }

        for (const { to, event } of addressed(handling)) {
          const write = writes.get(process);
          if (event.type === 'read') {
            const key = keyOf(to, event.block);
            reads.set(process, { key, written: newest[key]?.written ?? 0, read: newest[key]?.read ?? 0 });
          } else if (event.type === 'write' && event.version !== write?.version) {
            const [key, { version }] = [keyOf(to, event.block), event];
            const { sent } = newestOf(key);
            if (!(version > sent))
              refute(numbered, `${process} writes version ${version} of ${key} after version ${sent}`);
            newestOf(key).sent = version;
            writes.set(process, { key, version });
          } else if (write && (event.type === 'unlock' || event.type === 'endWrite')) {
            newestOf(write.key).written = Math.max(newestOf(write.key).written, write.version);
            writes.delete(process);
          }
        }
      }
    },
    { newest: {}, reads: new Map(), writes: new Map() },
  );
}
