import { hashData } from '../check/fingerprint.ts';
import { formatRun } from '../check/saved-run.ts';
import { InputError, messageOf } from '../errors.ts';
import { sequenceToMermaid, statechartToMermaid } from '../exports/mermaid.ts';
import { faultUsage } from '../kernel/fault-text.ts';
import { formatMicros } from '../kernel/time.ts';
import type { ActorView } from '../kernel/world.ts';
import { nameOfChild, shortAddress } from '../reports/family.ts';
import { conditionUsage } from '../stepper/conditions.ts';
import { contextRows } from '../stepper/context-tree.ts';
import { describeMove, parseMove } from '../stepper/move-text.ts';
import { Narrator } from '../stepper/narrator.ts';
import { optionsOf } from '../stepper/options.ts';
import { type Decisions, firstDifference } from '../stepper/replay.ts';
import { lastRows, type Sequence, sequenceOf } from '../stepper/sequence.ts';
import { activeStates, statechartOf } from '../stepper/statechart.ts';
import { preview } from '../kernel/values.ts';
import { depthOf, everyone, isChild, parentOf } from '../kernel/lineage.ts';
import { movementUsage, type Walk } from '../stepper/walk.ts';
import { clusterOf } from './cluster.ts';
import { type ActorScene, type Download, type Mark, type Scene, type SceneRequest, some } from './scene.ts';

const DIAGRAM_STEPS = 300;
const DIAGRAM_ROWS = 80;
const FLYING_ROWS = 8;
const MOST_LISTED = 100;
const MOST_MARKS = 300;
/** How long, and how far, to run ahead so that the timeline has something to scrub. */
const FIRST_SURVEY_MILLIS = 800;
const SURVEY_MILLIS = 200;
const SURVEY_STEPS = 1_000_000;

const usage: Scene['usage'] = [
  ...movementUsage,
  ...conditionUsage.map(([form, meaning]) => [`until ${form}`, meaning] as const),
  ...faultUsage.map((form) => [form, ''] as const),
];

/** Answers the page. Each request names its whole position, so several tabs can share one stepper. */
export class Stage {
  private readonly walk: Walk;
  private readonly opening: Decisions;
  private surveyed:
    { readonly decisions: Decisions; readonly last: number; readonly open: boolean } | undefined;

  constructor(walk: Walk) {
    this.walk = walk;
    this.opening = walk.stepper.decisions;
  }

  scene(request: SceneRequest): Scene {
    const { walk } = this;
    this.moveTo(request);
    const notice = request.command === undefined ? undefined : walk.perform(request.command);
    const extent = this.survey();
    const { stepper, narrator, title, description } = walk;
    const { system, last, world, failure, options } = stepper;
    const moves = [...stepper.decisions].map(([step, move]) => [step, describeMove(move)] as const);
    const hosts = new Map<string, { name: string; up: boolean; actors: string[] }>();
    for (const { host, address, up } of world.actors) {
      if (!hosts.has(host)) hosts.set(host, { name: host, up, actors: [] });
      hosts.get(host)?.actors.push(address);
    }
    const sequence = this.sequence(request);
    const living = everyone(world);
    const reached = new Set(narrator.shown(last).map(({ to }) => to));
    const chosen = this.chosenActor(request)?.address;
    return {
      title,
      description,
      position: { step: last.index, moves, print: this.print() },
      time: options.logical ? undefined : formatMicros(last.atMicros),
      extent,
      marks: [
        ...moves.slice(-MOST_MARKS).map(([step, text]): Mark => ({ step, kind: 'move', text })),
        ...walk.captions.map(([step, text]): Mark => ({ step, kind: 'caption', text })),
        ...stepper.problems().map((problem): Mark => ({ ...problem, kind: 'problem' })),
      ].filter(({ step }) => step <= extent.last),
      headline: narrator.headline(last),
      asides: [...narrator.notes(last), ...narrator.choices(last)].slice(0, MOST_LISTED),
      notice,
      failure: failure && messageOf(failure.error),
      properties: stepper.properties(),
      options: some(optionsOf(stepper, narrator), MOST_LISTED, (option) => ({
        ...option,
        route: option.route
          .split(' → ')
          .map((end) => shortAddress(system, end))
          .join(' → '),
      })),
      hosts: [...hosts.values()],
      family: [...living.keys()].map((address) => ({
        address,
        name: shortAddress(system, address),
        depth: depthOf(system, address),
      })),
      reached: last.index > 0 ? [...reached].filter((address) => living.has(address)).slice(0, 6) : [],
      cluster: clusterOf(walk),
      sequence,
      laneNames: sequence.lanes.map((lane) =>
        isChild(system, lane) && !hosts.has(lane) ? `↳ ${nameOfChild(system, lane)}` : lane,
      ),
      actor: chosen === undefined ? undefined : this.actorScene(chosen, request),
      usage,
    };
  }

  download(what: Download, request: SceneRequest): string {
    this.moveTo(request);
    if (what === 'run') return formatRun(this.walk.record());
    if (what === 'sequence') return sequenceToMermaid(this.sequence(request));
    const actor = this.chosenActor(request);
    if (!actor) throw new InputError('the system has no actors');
    return statechartToMermaid(actor.machine);
  }

  private moveTo({ position, hardware = false }: SceneRequest): void {
    const { walk } = this;
    const { stepper } = walk;
    if (walk.narrator.showsHardware !== hardware) walk.narrator = new Narrator(stepper.system, hardware);
    const decisions = position
      ? new Map(position.moves.map(([step, text]) => [step, parseMove(text)]))
      : this.opening;
    const step = walk.checkLeap(position?.step ?? 0);
    if (step !== stepper.position || firstDifference(decisions, stepper.decisions) < Infinity)
      stepper.follow(decisions, step);
    if (position && (stepper.position !== step || position.print !== this.print())) {
      throw new InputError(
        `This link does not fit ${walk.title} as it is open now. It was made with another scenario, ` +
          'other settings or another seed, or the protocol has changed since.',
      );
    }
  }

  private print(): string {
    const { simulation, options, last, failure } = this.walk.stepper;
    const facts = [
      this.walk.title,
      simulation.seed,
      options.logical,
      simulation.digest,
      last.deliveries,
      !failure,
    ];
    return (hashData(facts) >>> 0).toString(36);
  }

  private survey(): Scene['extent'] {
    const { stepper, lastStep } = this.walk;
    const { position, decisions } = stepper;
    if (lastStep !== undefined && position <= lastStep) return { last: lastStep, open: false };
    const known = this.surveyed;
    if (
      known &&
      firstDifference(known.decisions, decisions) === Infinity &&
      (position < known.last || !known.open)
    )
      return { last: Math.max(position, known.last), open: known.open };
    // A tour's branch is looked at as far as the tour itself, not for ever.
    const horizon = position + (this.walk.captions.length > 0 ? DIAGRAM_STEPS : SURVEY_STEPS);
    const deadline = performance.now() + (known ? SURVEY_MILLIS : FIRST_SURVEY_MILLIS);
    for (
      let leap = 64;
      !stepper.ended && stepper.position < horizon && performance.now() < deadline;
      leap *= 1.3
    )
      stepper.finish(Math.min(Math.ceil(leap), horizon - stepper.position));
    const extent = { last: stepper.position, open: !stepper.ended };
    this.surveyed = { decisions, ...extent };
    stepper.jump(position);
    return extent;
  }

  private sequence({ lanes, hardware }: SceneRequest): Sequence {
    return lastRows(
      sequenceOf(this.walk.stepper, { count: DIAGRAM_STEPS, hardware, lanes }),
      DIAGRAM_ROWS,
      FLYING_ROWS,
    );
  }

  private chosenActor({ actor }: SceneRequest): ActorView | undefined {
    const { stepper, narrator } = this.walk;
    const { system, world, last } = stepper;
    const living = everyone(world);
    const struck = last.fault && 'host' in last.fault ? last.fault.host : undefined;
    const shown = narrator
      .shown(last)
      .filter(
        (each) => !narrator.hides(each.to) && living.has(each.to) && !narrator.about(each).deed?.isWhole,
      );
    const reached = shown.find(({ stateBefore, stateAfter }) => stateBefore !== stateAfter) ?? shown[0];
    const site = (stepper.failure?.error as { site?: { actor?: string } } | undefined)?.site?.actor;
    const named = (address: string | undefined): ActorView | undefined =>
      address === undefined
        ? undefined
        : (living.get(address) ?? named(isChild(system, address) ? parentOf(address) : undefined));
    const host = struck ?? narrator.hostOf(last.deliveries[0]?.to ?? last.subject?.to ?? '');
    const protocol = world.actors.filter(({ address }) => !narrator.hides(address));
    return (
      named(actor) ??
      named(site ?? (last.index > 0 && !struck ? reached?.to : undefined)) ??
      protocol.find((candidate) => candidate.host === host) ??
      protocol[0] ??
      world.actors[0]
    );
  }

  private actorScene(address: string, { open, actor: asked = address }: SceneRequest): ActorScene {
    const { stepper } = this.walk;
    const changes = stepper.changes([address]).get(address) ?? [];
    // Looking back has replaced the views of children.
    const actor = stepper.world.actor(address);
    const { host, machine } = actor;
    return {
      address,
      host,
      name: shortAddress(stepper.system, address),
      absent: asked !== address && isChild(stepper.system, asked) ? asked : undefined,
      state: actor.state,
      chart: statechartOf(machine),
      active: activeStates(actor),
      taken: stepper.last.deliveries.flatMap(({ to, transitions }) => (to === address ? transitions : [])),
      context: contextRows(actor.context, new Map(open)),
      changes: some(changes, MOST_LISTED, ({ path, kind, before, after }) => ({
        path,
        kind,
        before: preview(before),
        after: preview(after),
      })),
    };
  }
}
