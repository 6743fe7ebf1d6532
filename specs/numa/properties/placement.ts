/** Where the directory should send a block that enters the cache. */
import { claims } from './claims.ts';
import { passMicros } from './costs.ts';
import { numberOf, type Scene, type Seen } from './model.ts';

/** Any of several equally near nodes will do. */
function fitHomes({ settings, model }: Scene, toucher: number): number[] {
  const { placement, nodes, frames, policy } = settings;
  if (placement === 'round-robin') return [(model.lastHome + 1) % nodes];
  const roomy = model.homed.flatMap((blocks, node) => (blocks + policy.reserveFrames < frames ? [node] : []));
  if (roomy.length === 0 || roomy.includes(toucher)) return [toucher];
  const nearest = Math.min(...roomy.map((node) => passMicros(settings, toucher, node)));
  return roomy.filter((node) => passMicros(settings, toucher, node) === nearest);
}

export function judgePlacement(scene: Scene, { sent }: Seen): void {
  const { settings, model, refute } = scene;
  const count = (node: number, blocks: number): void => {
    model.homed[node] = (model.homed[node] ?? 0) + blocks;
  };
  for (const { to, event } of sent) {
    if (event.type === 'forgotten' || event.type === 'moving') count(numberOf(to), -1);
    if (event.type === 'moving') count(event.heir, 1);
    if (event.type !== 'load') continue;
    const home = numberOf(to);
    const use = model.threads.get(event.access.thread)?.use;
    const fit = use && settings.placement && fitHomes(scene, use.node);
    if (fit && !fit.includes(home))
      refute(
        claims.placement,
        `block ${use.block} went to ${to} for n${use.node}, and belongs on n${fit[0]}`,
      );
    count(home, 1);
    model.lastHome = home;
  }
}
