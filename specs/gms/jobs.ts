/** What a timeline does to the nodes' workloads. */
import { node } from '../../actors/gms/node/machine.ts';
import { InputError, TimelineError, type Fault, type Simulation, type TimedFault } from '../../src/index.ts';
import { nodeName, type NodeOptions } from './system.ts';

const commands = (fault: Fault, type: string, to: string): boolean =>
  fault.kind === 'send' && fault.event.type === type && fault.to === to;

/**
 * Keeps a run from waiting for ever on a paused node. One that turns idle for good is done, and one that comes
 * up is given its last command again, which it may have been down for.
 */
export function jobTimeline(timeline: readonly TimedFault[], nodes: readonly NodeOptions[]): TimedFault[] {
  const ordered = timeline.toSorted((a, b) => a.atMicros - b.atMicros);
  const resumes = (host: string, from: number): boolean =>
    ordered.slice(from).some(({ fault }) => commands(fault, 'busy', host));
  nodes.forEach(({ paused, workload }, peer) => {
    const host = nodeName(peer);
    if (paused && !resumes(host, 0))
      throw new InputError(`${host} is paused, and the timeline has no "busy ${host}"`);
    const needless = workload ? undefined : ordered.find(({ fault }) => commands(fault, 'busy', host));
    if (needless) throw new TimelineError(needless, `${host} cannot turn busy: it has no trace or workload`);
  });
  const lastCommands = new Map<string, Fault>();
  return ordered.flatMap(({ atMicros, fault }, index) => {
    if (fault.kind === 'send' && ['idle', 'busy'].includes(fault.event.type)) {
      const isNode = nodes.some((_, peer) => nodeName(peer) === fault.to);
      const command = !isNode || resumes(fault.to, index) ? fault : { ...fault, event: { type: 'stop' } };
      lastCommands.set(fault.to, command);
      return { atMicros, fault: command };
    }
    const missed =
      fault.kind === 'restart' || fault.kind === 'join' ? lastCommands.get(fault.host) : undefined;
    return [{ atMicros, fault }, ...(missed ? [{ atMicros, fault: missed }] : [])];
  });
}

/** A sentence for each node that is down at the end, and has no run time to show for its workload. */
export function unfinishedJobs({ world, metrics }: Simulation): string[] {
  return world
    .all(node)
    .filter(
      ({ up, address, context }) => !up && context.profile.hasJob && !metrics.total('runMicros', address),
    )
    .map(
      ({ address }) => `${address} is down and did not finish its workload, so the run time leaves it out`,
    );
}
