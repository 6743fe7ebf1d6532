/** Every rule that a user's code can break, with its mend, and what comes of breaking it. */
import { InputError } from '../../errors.ts';
import { copyGraph, NotData } from '../copy.ts';
import { isInstance } from '../data.ts';
import { Image, placeOf, type Root } from './image.ts';

/** A broken rule. It is a fault of the program, and never a counterexample. */
export class RuleError extends InputError {}

export function ruleErrorIn(error: unknown): RuleError | undefined {
  if (!(error instanceof Error)) return undefined;
  return error instanceof RuleError ? error : ruleErrorIn(error.cause);
}

/**
 * What rests on a run: nothing, if it repeats a saved one; only its numbers; its own invariants; or the
 * verdict of generated runs or of a search.
 */
export type Stakes = 'record' | 'numbers' | 'invariants' | 'check' | 'search';
const seriousness = { record: -1, numbers: 0, invariants: 1, check: 2, search: 3, never: 4 } as const;

/** Each rule with the least stakes at which a breach is refused. Below them it is a warning. */
const rules = {
  promise: ['numbers', 'a step cannot wait, so remove "async", and wait with a timer or a message'],
  deferral: ['invariants', 'nothing waits for that, so do it at once, or after a timer or a message'],
  chance: ['never', 'no run can be repeated with that, so use io.choose(), io.fraction() or io.now'],
  noReturn: ['invariants', 'a function in braces needs "return"'],
  emptyAssign: ['never', 'give assign the new fields, as in () => ({ n: 1 })'],
  uncalled: ['never', 'that always counts as true, so call it'],
  returnedAction: ['numbers', 'that does nothing here, so list it among the actions of the transition'],
  getter: ['check', 'a copy keeps only its value of the moment, so use a function of the context'],
  fixedMemory: [
    'numbers',
    'a monitor changes its memory in place, so put it in an object, as in { last: 0 }',
  ],
  generator: ['numbers', 'nothing would run it, so remove the "*"'],
  verdict: ['numbers', 'return true, or else false or a sentence that says what is wrong'],
  vagueGoal: ['never', 'return true, or else false or a sentence that says what is missing'],
  replacement: [
    'numbers',
    'a recipe changes its context in place, as in Object.assign(context, { … }), and what it returns is ignored',
  ],
  ignoredFields: [
    'never',
    'what a recipe returns is ignored, so change the context in place, or put "void" before it',
  ],
  bareRecipe: [
    'invariants',
    'XState calls it with { context, event }, so wrap a recipe in action() or guard() from recipes()',
  ],
  bareNote: ['invariants', 'a monitor gets { by, note }, so write ({ note }, world, memory) => …'],
  notData: [
    'numbers',
    'use objects, arrays, Map, Set, Date and typed arrays, or put what never changes in constant()',
  ],
  instance: [
    'search',
    'a search and the stepper cannot copy it, so use objects, arrays, Map, Set, Date and typed arrays, or put what ' +
      'never changes in constant()',
  ],
  twice: ['never', 'keep it in one place, and an id, an index or a copy in the other'],
  changedTwice: ['check', 'keep it in one place, and an id, an index or a copy in the other'],
  impure: ['invariants', 'it may only read, so work on a copy, as with toSorted() or [...list]'],
  constant: [
    'invariants',
    'every actor and run shares a constant, so keep what changes in the context itself, and a pure cache in a closure',
  ],
  outsider: ['invariants', 'every actor and run shares it, so put a copy in the context'],
  remembered: ['invariants', 'have the monitor remember a copy'],
  brokenStandIn: [
    'numbers',
    'that is taken for a slip, so to fail on purpose throw a plain Error, or a class of your own',
  ],
  brokenChild: ['never', 'its parent gets that as any other failure, so see whether it is a slip'],
  idleStandIn: ['never', 'a stand-in goes by the src of a service, or by the id of an inline one'],
  identity: ['never', 'an event is a copy, so that is never the same object; compare ids'],
  noTarget: ['never', 'that is no actor, so look at its id, system id or address'],
  drafted: [
    'never',
    'an assign or a raised event shares objects with its large context, which is slow; make that action a recipe too',
  ],
  sharedError: ['search', 'all that get an error share it, so make a new one, with the old as its cause'],
  unplanned: ['never', 'the rest of such an event runs many times more slowly, on the reference executor'],
  feedItem: ['never', 'a feed must give the same items each time, so change a copy'],
} as const satisfies Record<string, readonly [keyof typeof seriousness, string]>;

export type Rule = keyof typeof rules;

/** Who broke a rule, such as `the action hit of b`. Culprits of one `kind` get one warning between them. */
export interface Culprit {
  readonly name: string;
  readonly kind: string;
}

export interface Warning {
  readonly rule: Rule;
  readonly culprit: string;
  readonly text: string;
}

const sentence = (rule: Rule, culprit: string, deed: string): string =>
  `${culprit} ${deed}; ${rules[rule][1]}`;

export function refusal(rule: Rule, culprit: string, deed: string): RuleError {
  return new RuleError(sentence(rule, culprit, deed));
}

export function describeInstance({ constructor }: object): string {
  return `an instance of ${constructor?.name ? `the class ${constructor.name}` : 'a class without a name'}`;
}

/** The refusal of an object that holds itself, if the root has one. */
export function cycleIn(root: Root, culprit: string, verb: string): unknown {
  try {
    copyGraph(root[1], isInstance);
    return undefined;
  } catch (error) {
    return error instanceof NotData ? notData(error, culprit, verb, root) : undefined;
  }
}

/** Says what a failed copy of this root met, and where. Any other error stays as it is. */
export function notData(error: unknown, culprit: string, verb: string, root: Root): unknown {
  if (error instanceof RangeError) return cycleIn(root, culprit, verb) ?? error;
  if (!(error instanceof NotData)) return error;
  const { prints, repeats } = new Image([root]);
  const { value } = error;
  const place = isInstance(value)
    ? prints.get(value)
    : repeats.findLast(({ first }) => first.object === value);
  const what = isInstance(value) ? describeInstance(value) : 'an object that holds itself';
  return refusal('notData', culprit, `${verb} ${what} as ${place ? placeOf(place) : `part of ${root[0]}`}`);
}

/** Refuses what could give a wrong verdict, and keeps one warning of each other breach. */
export class Breaches {
  readonly isCheck: boolean;
  readonly warnings = new Map<string, Warning>();
  private readonly stakes: Stakes;

  constructor(stakes: Stakes) {
    this.stakes = stakes;
    this.isCheck = seriousness[stakes] >= seriousness.check;
  }

  report(rule: Rule, { name, kind }: Culprit, deed: () => string): void {
    if (seriousness[this.stakes] >= seriousness[rules[rule][0]]) throw refusal(rule, name, deed());
    const key = `${rule} ${kind}`;
    if (!this.warnings.has(key))
      this.warnings.set(key, { rule, culprit: name, text: sentence(rule, name, deed()) });
  }
}
