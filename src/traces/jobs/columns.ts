// What the names in a job log's header mean.

/** Without case or punctuation. Where a header has several of a role, the earlier name here is preferred. */
const usualNames = {
  id: 'jobid jobidraw jobnumber jobnum jobno job id',
  submit: 'submit submission submitted submitdate sub arrival qtime queued',
  run: 'elapsedraw elapsed run runtime duration execution resourcesusedwalltime usedwalltime ruwallclock',
  start: 'start started',
  end: 'end ended finish finished completion',
  allocated:
    'alloccpus ncpus alloctres numberofallocatedprocessors allocatedprocessors allocprocs allocatedcpus ' +
    'resourcesusedncpus coresused nallocslot processors procs nprocs nproc numprocs numprocessors ' +
    'cpus ncpu numcpus numcpu cores ncores numcores slots',
  requested:
    'reqcpus reqtres requestednumberofprocessors requestedprocessors requestedcpus reqprocs reqnprocs ' +
    'resourcelistncpus coresrequested',
  state: 'state status jobstate',
  /** Blank in the rows of steps. */
  owner: 'partition user',
};

export type Role = keyof typeof usualNames;

export interface Column {
  index: number;
  name: string;
  /** Seconds in the unit that its name states. */
  unit: number | undefined;
}

export type Columns = Record<Role, Column[]>;

const units: [RegExp, number][] = [
  [/^(s|secs?|seconds)$/, 1],
  [/^(ms|millis|milliseconds)$/, 1e-3],
  [/^(us|micros|microseconds)$/, 1e-6],
  [/^(ns|nanos|nanoseconds)$/, 1e-9],
  [/^(mins?|minutes)$/, 60],
  [/^(h|hrs?|hours)$/, 3600],
  [/^(d|days)$/, 86_400],
];

function wordsOf(name: string): string[] {
  return (
    name
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? []
  );
}

export function unitOf(name: string): number | undefined {
  const [, ...later] = wordsOf(name);
  return units.find(([pattern]) => pattern.test(later.at(-1) ?? ''))?.[1];
}

export function columnsOf(names: readonly string[]): Columns {
  const withRole = (role: string, usual: string): Column[] => {
    const isTime = /submit|run|start|end/.test(role);
    const keyed = names.map((name, index) => {
      const unit = isTime ? unitOf(name) : undefined;
      const key = (unit === undefined ? wordsOf(name) : wordsOf(name).slice(0, -1)).join('');
      return {
        keys: isTime ? [key, key.replace(/^time|(time|timestamp|at)$/, '')] : [key],
        index,
        name,
        unit,
      };
    });
    return [...new Set(usual.split(' ').flatMap((key) => keyed.filter(({ keys }) => keys.includes(key))))];
  };
  return Object.fromEntries(
    Object.entries(usualNames).map(([role, usual]) => [role, withRole(role, usual)]),
  ) as Columns;
}

export const countRoles = (names: readonly string[]): number =>
  Object.values(columnsOf(names)).filter((found) => found.length > 0).length;

/** Some names are Slurm's alone. Others are so only in its spelling, together, and with none that it lacks. */
export function isSacctHeader(names: readonly string[]): boolean {
  if (names.some((name) => /^(jobidraw|elapsedraw|alloc(cpus|tres)|reqtres)$/i.test(name))) return true;
  const isSlurms = (name: string): boolean =>
    /^(JobID|JobName|Submit|Elapsed|NCPUS|ReqCPUS|ExitCode)$/.test(name);
  const { run, allocated } = columnsOf(names);
  return names.filter(isSlurms).length >= 2 && [...run, ...allocated].every(({ name }) => isSlurms(name));
}
