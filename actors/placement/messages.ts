import type { EventObject } from 'xstate';
import { recipes, type Address } from '../../src/index.ts';
import type { DiskReply, DiskRequest, SharedCpuReply, SharedCpuRequest } from '../hardware/index.ts';
import type { Dump, Image, Process } from './process.ts';

/** How a machine starts a process that it is given: through `lsh`, from its beginning, or from its dump. */
export type Launcher = 'lsh' | 'exec' | 'restart';

export interface MigrationRequest {
  pid: number;
  to: string;
  /** The machine on which `migrate` was typed. Each half that runs elsewhere pays for `on`. */
  typedOn: string;
}

export interface Advice {
  tag: number;
  load: number;
  /** The least loaded other machine, as far as is known. */
  target: string | undefined;
  targetLoad: number;
}

export type PlacementMessage =
  | SharedCpuRequest
  | SharedCpuReply
  | DiskRequest
  | DiskReply
  // To a kernel.
  | { type: 'adopt'; process: Process }
  | { type: 'exec'; pid: number }
  | { type: 'restProc'; pid: number; image: Image }
  | { type: 'lock'; pid: number }
  | { type: 'sigdump'; pid: number }
  | { type: 'handOver'; pid: number; to: string; launcher: Launcher; doneMicros: number }
  | { type: 'ps' }
  // From a kernel.
  | { type: 'locked' }
  | { type: 'lockRefused'; reason: string }
  | { type: 'killed'; process: Process; image: Image }
  | { type: 'busiest'; pid: number | undefined }
  | { type: 'hog'; pid: number | undefined }
  // Loads. With `above`, advice comes only if the local load is higher than that.
  | { type: 'consult'; tag: number; above?: number }
  | { type: 'leastLoaded'; tag: number; load: number; machine: number; client: Address }
  | ({ type: 'advice' } & Advice)
  /** The load will not pass `above` until `stirred` is sent. */
  | { type: 'calm' }
  | { type: 'stirred' }
  | { type: 'load'; machine: number; load: number }
  | { type: 'silent'; host: string }
  // Remote execution.
  | { type: 'place'; pid: number }
  | { type: 'connect' }
  | { type: 'connected'; host: string }
  | { type: 'post'; to: string; process: Process; launcher: Launcher }
  | { type: 'execute'; from: string; serial: number; process: Process; launcher: Launcher }
  | { type: 'executed'; host: string; serial: number }
  // Migration.
  | ({ type: 'request' } & MigrationRequest)
  | { type: 'restart'; pid: number; dumps: number }
  | { type: 'writeDump'; pid: number; number: number; dump: Dump }
  | { type: 'dumpWritten'; pid: number; number: number }
  | { type: 'readDump'; pid: number; number: number }
  | { type: 'dumpRead'; pid: number; number: number; dump: Dump | undefined }
  | { type: 'removeDump'; pid: number };

export type Heard<Type extends PlacementMessage['type']> = Extract<PlacementMessage, { type: Type }>;

/** What the machines tell properties and taps. */
export type PlacementNote =
  | { type: 'arrived'; pid: number; dueMicros: number }
  | { type: 'started'; pid: number; host: string; demandMicros: number; image: Image }
  | { type: 'frozen'; pid: number; host: string; image: Image }
  | { type: 'dumped'; pid: number; remainingMicros: number }
  | { type: 'handedOver'; pid: number; to: string; launcher: Launcher }
  | { type: 'booted' }
  /** A machine that has come back found that it had this process when it crashed. */
  | { type: 'revived'; pid: number }
  | { type: 'exited'; pid: number; demandMicros: number }
  /** No more retries follow, since that host has been silent for too long. */
  | { type: 'gaveUp'; peer: string }
  | { type: 'declined'; reason: string };

/** Makers of actions and guards for a machine that may send any of these messages. */
export function placementRecipes<Context extends object, Event extends EventObject>(): ReturnType<
  typeof recipes<Context, Event, PlacementMessage>
> {
  return recipes<Context, Event, PlacementMessage>();
}
