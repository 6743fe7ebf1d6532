export { cpu, type CpuReply, type CpuRequest } from './cpu.ts';
export {
  disk,
  diskActor,
  type DiskCosts,
  type DiskReply,
  type DiskRequest,
  type StoredNote,
} from './disk.ts';
export { link, type LinkCosts } from './link.ts';
export { diskCosts, type HardwareProfile, hardwareProfiles, headerBytes } from './profiles.ts';
export {
  loadAverage,
  type RunQueue,
  type ServedNote,
  sharedCpu,
  type SharedCpuReply,
  type SharedCpuRequest,
} from './shared-cpu.ts';
