import type { DiskCosts } from './disk.ts';
import type { LinkCosts } from './link.ts';

/** The size of a message that carries no data, and of the header of one that does. */
export const headerBytes = 64;

export interface HardwareProfile {
  readonly link: LinkCosts;
  /** A transfer takes its positioning time, and then its bytes at the disk's rate. */
  readonly disk: {
    readonly sequentialMicros: number;
    readonly randomMicros: number;
    readonly bytesPerMicro: number;
  };
  /** Software costs are those measured on the 225 MHz Alpha, divided by this. */
  readonly cpuSpeed: number;
}

// Table 1 of Feeley et al.: two small messages spend 211 µs in the network, a small one and a page 1,135.
const smallMicros = 211 / 2;
const microsPerByte = (1135 - 2 * smallMicros) / 8192;
const atmBytesPerMicro = 155 / 8;

export const hardwareProfiles = {
  /** The cluster of Feeley et al. Their Table 3 gives 3.6 and 14.3 ms for an 8 KB page on disk. */
  'alpha-atm': {
    link: {
      latencyMicros: smallMicros - headerBytes * microsPerByte,
      bytesPerMicro: atmBytesPerMicro,
      controllerMicrosPerByte: microsPerByte - 1 / atmBytesPerMicro,
    },
    disk: { sequentialMicros: 0, randomMicros: 14_300 - 3600, bytesPerMicro: 8192 / 3600 },
    cpuSpeed: 1,
  },
  /** Assumptions, not measurements: RDMA at 100 Gb/s and 2 µs, an NVMe drive, and software 50 times as fast. */
  'rdma-nvme': {
    link: { latencyMicros: 2, bytesPerMicro: 12_500, controllerMicrosPerByte: 0 },
    disk: { sequentialMicros: 10, randomMicros: 80, bytesPerMicro: 3000 },
    cpuSpeed: 50,
  },
} as const satisfies Record<string, HardwareProfile>;

export function diskCosts({ disk }: HardwareProfile, blockBytes: number): DiskCosts {
  const transferMicros = blockBytes / disk.bytesPerMicro;
  return {
    sequentialMicros: disk.sequentialMicros + transferMicros,
    randomMicros: disk.randomMicros + transferMicros,
  };
}
