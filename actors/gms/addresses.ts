import type { Address } from '../../src/index.ts';

/** A node's address is its host's name, and the host's other actors are named after it. */
export const cpuOf = (host: string): Address => `${host}/cpu`;
export const linkOf = (host: string): Address => `${host}/link`;
export const diskOf = (host: string): Address => `${host}/disk`;
export const jobOf = (host: string): Address => `${host}/job`;
export const directoryOf = (host: string): Address => `${host}/directory`;
export const initiatorOf = (host: string): Address => `${host}/initiator`;
export const daemonOf = (host: string): Address => `${host}/daemon`;
export const masterOf = (host: string): Address => `${host}/master`;

export const fileServerAddress = 'nfs';
