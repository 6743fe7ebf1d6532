/** A process as data, and the three files that it is dumped to (Kyrimis, section 2.4.2). */

/** What keeps a process from being dumped (section 2.7). `children` is a parent that waits for them. */
export const ties = ['pipe', 'socket', 'children'] as const;
export type Tie = (typeof ties)[number];

/** What it takes to run a process from its beginning. The machine that has it keeps this on its own disk. */
export interface Process {
  pid: number;
  demandMicros: number;
  arrivedAtMicros: number;
  tie: Tie | undefined;
  /** How many dumps of it were begun. The last one's number tells it from older ones. */
  dumps: number;
  /** Its progress when it came to this machine, where `ps` counts its CPU time from 0 again. */
  doneElsewhereMicros: number;
}

export interface OpenFile {
  path: string;
  mode: 'read' | 'write';
  offset: number;
}

/** What a crash loses, and a dump saves. A file's place in the list is its descriptor. */
export interface Image {
  remainingMicros: number;
  openFiles: OpenFile[];
}

export interface Dump {
  number: number;
  aout: { demandMicros: number };
  files: { host: string; openFiles: OpenFile[] };
  stack: { remainingMicros: number };
}

/** Every process reads a file of the server's, and writes one of the machine on which it began. */
export function freshImage({ demandMicros }: Process): Image {
  return {
    remainingMicros: demandMicros,
    openFiles: [
      { path: '/n/server/input', mode: 'read', offset: 0 },
      { path: '/tmp/output', mode: 'write', offset: 0 },
    ],
  };
}

/** It reads and writes a byte for each millisecond of CPU time. That costs nothing: it only moves offsets. */
export function advance({ demandMicros }: Process, image: Image, remainingMicros: number): void {
  const bytesAt = (remaining: number): number => Math.floor((demandMicros - remaining) / 1000);
  for (const file of image.openFiles)
    file.offset += bytesAt(remainingMicros) - bytesAt(image.remainingMicros);
  image.remainingMicros = remainingMicros;
}

/** The name by which any machine can open a file that `host` knows as `path`. */
export function networkPath(host: string, path: string): string {
  return path.startsWith('/n/') ? path : `/n/${host}${path}`;
}
