import type { EventObject, MachineContext } from 'xstate';
import { identical, isConstant } from '../data.ts';
import type { Culprit } from './breaches.ts';
import { changeIn, Image, placeOf, type Print, type Root } from './image.ts';
import type { Lookalike } from './returns.ts';
import { bothPaths, judgeGetters, judgeObjects, judgeRepeat, type Holder } from './shape.ts';
import { readingOf, type Written } from './source.ts';
import { Watch, type Findings } from './watch.ts';

const CONTEXT = 'its context';
const REPEATS_NAMED = 3;

/** An action or guard, with its name in a message, such as `the action hit`. */
export interface Part extends Written {
  readonly name: string;
}

const sources = {
  constant: 'which is inside a constant()',
  outsider: 'an object that also lives outside it',
  feedItem: 'which is an item of its feed',
};

/** Follows an actor's context and one event through the actions and guards that handle it. */
export class DeliveryWatch extends Watch {
  private readonly actor: Culprit;
  /** The items of the feed that the running action has read. */
  private items: Image[] = [];
  /** Who answers for each object that is in the context twice. That is no fault while one event is handled, as in a move. */
  private readonly repeaters = new Map<object, Holder>();

  static roots(context: MachineContext, event: EventObject): Root[] {
    return [
      [CONTEXT, context],
      // An input may hold anything, as long as no context keeps it.
      [`the event ${event.type}`, event.type === 'xstate.init' ? {} : event],
    ];
  }

  constructor(findings: Findings, roots: readonly Root[], image: Image, actor: Culprit) {
    super(findings, roots, image);
    this.actor = actor;
    this.judgeShape({ ...actor, verb: 'holds' });
  }

  get context(): unknown {
    return this.roots[0]?.[1];
  }

  /** The places of the objects that are in the context twice. */
  get repeats(): Image['repeats'] {
    const { repeats } = this.image;
    return repeats.length > 0
      ? repeats.filter(({ first }) => !this.findings.provenance.isShared(first.object))
      : repeats;
  }

  fed(item: unknown): void {
    const image = new Image([['an item of its feed', item]]);
    this.items.push(image);
    // What a feed does to get its items is its own affair.
    this.promises = this.findings.promisesMade?.();
    this.cost += image.size;
    for (const object of image.prints.keys()) this.findings.provenance.markOne(object, { rule: 'feedItem' });
  }

  guarded(part: Part, outcome: unknown): void {
    const culprit = this.culprit(part);
    this.read(culprit, part);
    if (typeof outcome === 'function')
      this.findings.breaches.report('uncalled', culprit, () => 'returns a function');
  }

  /** `context` is the one that the action left, which under Immer or `assign` is a new object. */
  acted(part: Part, context: MachineContext, lookalike?: Lookalike): void {
    const culprit = this.culprit(part);
    this.judgeCall(culprit, part);
    const before = this.image;
    const changes = before.changes();
    const replaced = context !== this.context;
    this.requireConstants(culprit);
    for (const item of this.items.splice(0)) changes.push(...item.changes());
    for (const change of changes) this.judgeChange(culprit, change);
    this.cost += before.size / 4;
    if (replaced) this.roots = [[CONTEXT, context], ...this.roots.slice(1)];
    if (replaced || changes.length > 0) {
      this.retake();
      this.judgeEntries(culprit, before);
      this.judgeShape({ name: culprit.name, kind: this.actor.kind, verb: 'puts' }, before);
    }
    if (lookalike) this.judgeReturn(culprit, lookalike, before, replaced || changes.length > 0);
  }

  /** Once the event is handled. */
  finish(): void {
    for (const repeat of this.repeats.slice(0, REPEATS_NAMED)) {
      const holder = this.repeaters.get(repeat.first.object) ?? { ...this.actor, verb: 'holds' };
      judgeRepeat(this.findings.breaches, holder, repeat, this.context);
    }
  }

  protected override judgeCall(culprit: Culprit, written: Written): void {
    super.judgeCall(culprit, written);
    const event = this.roots[1]?.[1] as Record<string, unknown>;
    for (const field of readingOf(written.source).compared) {
      const value = event[field];
      if (typeof value !== 'object' || value === null || isConstant(value)) continue;
      const held = [...new Image([['', this.context]]).prints.keys()];
      if (held.includes(value) || !held.some((other) => identical(other, value))) continue;
      this.findings.breaches.report(
        'identity',
        culprit,
        () => `compares event.${field} by identity, and its context holds an equal object`,
      );
    }
  }

  private judgeShape(holder: Holder, known?: Image): void {
    judgeObjects(this.findings.breaches, holder, this.image, known);
    for (const { first } of this.repeats)
      if (!this.repeaters.has(first.object)) this.repeaters.set(first.object, holder);
  }

  private culprit({ name }: Part): Culprit {
    return { name: `${name} of ${this.actor.name}`, kind: `${name} of ${this.actor.kind}` };
  }

  private judgeChange(culprit: Culprit, change: Print): void {
    const { breaches, provenance } = this.findings;
    const deed = (): string => `changes ${placeOf(change, changeIn(change))}`;
    const origin = provenance.originOf(change.object);
    if (origin) {
      const source =
        origin.rule === 'remembered'
          ? `which the monitor "${origin.monitor}" remembers`
          : sources[origin.rule];
      const isPlain = origin.rule === 'feedItem' && !this.image.prints.has(change.object);
      breaches.report(origin.rule, culprit, () => (isPlain ? deed() : `${deed()}, ${source}`));
    }
    const { repeats } = this;
    for (let at: Print | string = change; repeats.length > 0 && typeof at !== 'string'; at = at.holder) {
      const repeat = repeats.find(({ first }) => first === at);
      if (repeat && this.repeaters.get(at.object)?.verb === 'holds')
        return breaches.report(
          'changedTwice',
          culprit,
          () => `${deed()}, where one object is both ${bothPaths(repeat)}`,
        );
    }
  }

  private judgeEntries(culprit: Culprit, before: Image): void {
    const { breaches, provenance } = this.findings;
    for (const print of this.image.prints.values()) {
      if (before.prints.has(print.object) || provenance.originOf(print.object)?.rule === 'constant') continue;
      judgeGetters(breaches, { ...culprit, verb: 'puts' }, print);
      if (provenance.enter(print))
        breaches.report(
          'outsider',
          culprit,
          () => `puts an object that lives outside it, and has been changed, as ${placeOf(print)}`,
        );
    }
  }

  private judgeReturn(
    culprit: Culprit,
    { value, whole, deed }: Lookalike,
    before: Image,
    changed: boolean,
  ): void {
    const { breaches, provenance } = this.findings;
    const rule = provenance.originOf(value)?.rule;
    if (
      before.prints.has(value) ||
      this.image.prints.has(value) ||
      rule === 'feedItem' ||
      rule === 'constant'
    )
      return;
    breaches.report(whole || !changed ? 'replacement' : 'ignoredFields', culprit, () => deed);
  }
}
