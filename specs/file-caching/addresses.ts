/** What the hosts and actors are called, in timelines, counterexamples and the viewer. */
export const addressOf = {
  host: (machine: number) => `m${machine}`,
  cpu: (machine: number) => `m${machine}.cpu`,
  disk: (machine: number) => `m${machine}.disk`,
  arrivals: (machine: number) => `m${machine}.arrivals`,
  process: (machine: number, slot: number) => `m${machine}.p${slot}`,
  copy: (machine: number, file: number) => `m${machine}.f${file}`,
  roster: (machine: number, file: number) => `m${machine}.f${file}.roster`,
  directory: (file: number) => `m0.f${file}.directory`,
  link: (a: number, b: number) => `m${Math.min(a, b)}-m${Math.max(a, b)}`,
  detour: 'detour',
  ethernet: 'ethernet',
  repeater: 'ethernet.repeater',
} as const;
