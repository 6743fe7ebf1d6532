import type { EventObject, MachineContext } from 'xstate';
import type { Property, Verdict } from '../properties.ts';
import { preview } from '../values.ts';
import { withDescendants, type ActorView, type World } from '../world.ts';
import { Breaches, type Culprit, type Stakes } from './breaches.ts';
import { Credit } from './credit.ts';
import { DeliveryWatch } from './delivery-watch.ts';
import { Image, type Root } from './image.ts';
import { Provenance } from './provenance.ts';
import { report, requireSynchronous } from './returns.ts';
import { readingOf } from './source.ts';
import { judgeGetters } from './shape.ts';
import { reportTampering, SOMEBODY, Watch, type Findings } from './watch.ts';

/** Enough to follow a small system through its first few hundred events. */
const FIRST_VALUES = 10_000;
const LAST_VALUES = 100_000;

type Subject = Pick<ActorView, 'address' | 'machine'>;

const culpritOf = ({ address, machine }: Subject): Culprit => ({ name: address, kind: machine.id });

export const nameOfProperty = ({ name }: Pick<Property, 'name'>): string =>
  `the property ${JSON.stringify(name)}`;

/** What a property could change. */
function readableIn({ actors, inFlight, notes }: World): Root[] {
  return [
    ...withDescendants(actors).map(({ address, context }): Root => [`the context of ${address}`, context]),
    ...inFlight.map(({ to, event }): Root => [`the message ${event.type} on its way to ${to}`, event]),
    ...notes.map(({ by, note }): Root => [`the note ${note.type} of ${by}`, note]),
  ];
}

/** Enforces the rules in one run, a batch of runs or a search, and decides where the costly checks are made. */
export class Audit implements Findings {
  readonly breaches: Breaches;
  readonly provenance = new Provenance();
  readonly actions = new Credit();
  private readonly properties = new Credit();
  /** Set while the world that properties are shown is being watched. */
  world: Watch | undefined = undefined;
  promisesMade: (() => number) | undefined;
  /** Whether any context has been seen to hold an object twice. */
  anyRepeats = false;

  constructor(
    stakes: Stakes,
    { values, promisesMade }: { values?: number; promisesMade?: (() => number) | undefined } = {},
  ) {
    this.breaches = new Breaches(stakes);
    this.promisesMade = promisesMade;
    this.allow(values);
  }

  get warnings(): string[] {
    return [...this.breaches.warnings.values()].map(({ text }) => text);
  }

  /** Sets how many values may be read from here on: Infinity for every check, and -Infinity for none. */
  allow(values = FIRST_VALUES, perEvent?: number): void {
    this.actions.reset(values, perEvent);
    this.properties.reset(values, perEvent);
  }

  /** For when `actions` is due. Undefined if the context proves too large; else `release` it afterwards. */
  watch(actor: Subject, context: MachineContext, event: EventObject): DeliveryWatch | undefined {
    const roots = DeliveryWatch.roots(context, event);
    const image = this.actions.image(roots);
    return image && new DeliveryWatch(this, roots, image, culpritOf(actor));
  }

  release(watch: DeliveryWatch): void {
    this.actions.spend(watch.cost);
    this.anyRepeats ||= watch.repeats.length > 0;
    watch.finish();
  }

  /** Judges a context as the machine made it, since the copy that the actor gets would hide an object held twice. */
  made(actor: Subject, context: MachineContext): void {
    const watch = this.actions.isDue() && this.watch(actor, context, { type: '' });
    if (!watch) return;
    for (const print of watch.image.prints.values())
      judgeGetters(this.breaches, { ...culpritOf(actor), verb: 'holds' }, print);
    this.release(watch);
  }

  /** Call it before properties are shown a world. One that is `novel` is watched whatever the cost. */
  show(world: World, novel = false): void {
    this.world = undefined;
    if (novel) this.showOnly(readableIn(world));
    else if (this.properties.isDue()) this.showIfSmall(world);
  }

  private showIfSmall(world: World): void {
    const roots = readableIn(world);
    const image = this.properties.image(roots);
    this.world = image && new Watch(this, roots, image);
    this.properties.spend(image?.size ?? 0);
  }

  showOnly(roots: readonly Root[]): void {
    this.world = new Watch(this, roots, new Image(roots));
  }

  /** Call it after any function that was shown the world. */
  shown(culprit: string, source: unknown): void {
    const { world } = this;
    if (!world) return;
    const { cost } = world;
    world.read({ name: culprit, kind: culprit }, { role: 'recipe', source });
    this.properties.spend(world.cost - cost);
  }

  /** What a property has just returned, as a verdict. One that is `final` is about to be reported. */
  verdict(property: Property, returned: unknown, final = false): Verdict {
    return typeof returned === 'boolean' && !this.world ? returned : this.examine(property, returned, final);
  }

  private examine(property: Property, returned: unknown, final: boolean): Verdict {
    const name = nameOfProperty(property);
    requireSynchronous(returned, () => name, this.breaches);
    this.shown(name, property.test);
    if (property.kind === 'monitor' && readingOf(property.test).skipsNote)
      report('bareNote', name, 'looks for a type on its argument', this.breaches);
    if (typeof returned === 'boolean' || (typeof returned === 'string' && returned !== '')) return returned;
    const deed = `returns ${returned === undefined ? 'nothing (undefined)' : preview(returned)}`;
    // A goal such as `job?.done` is met in the end, however it says "not yet".
    const matters = returned || final || property.kind === 'always' || property.kind === 'monitor';
    report(matters ? 'verdict' : 'vagueGoal', name, deed, this.breaches);
    return false;
  }

  /** Marks the objects of contexts that a monitor has kept, since a change to one would change its memory too. */
  remembered({ name }: Property, memory: unknown): void {
    if (!this.world || memory === undefined) return;
    const { prints, size } = new Image([['', memory]]);
    this.properties.spend(size);
    for (const object of prints.keys())
      if (this.world.image.prints.has(object))
        this.provenance.markOne(object, { rule: 'remembered', monitor: name });
  }

  /** A last look, for what came about between the others. */
  conclude(actors: readonly (Subject & Pick<ActorView, 'context'>)[] = []): void {
    const tampering = this.provenance.anyTampering();
    if (tampering) reportTampering(this.breaches, SOMEBODY, tampering);
    this.actions.reset(LAST_VALUES);
    for (const actor of actors) this.made(actor, actor.context as MachineContext);
  }
}
