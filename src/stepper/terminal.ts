import type { SavedRun } from '../check/saved-run.ts';
import { InputError, messageOf } from '../errors.ts';
import { sequenceToMermaid } from '../exports/mermaid.ts';
import { faultUsage } from '../kernel/fault-text.ts';
import { formatMicros } from '../kernel/time.ts';
import { actorNow } from './addresses.ts';
import { describeChange } from './changes.ts';
import { conditionUsage, parseCondition } from './conditions.ts';
import { contextRows, valueAt } from './context-tree.ts';
import { describeMove, wholeNumber } from './move-text.ts';
import { Narrator } from './narrator.ts';
import { optionsOf } from './options.ts';
import { type Decisions, firstDifference } from './replay.ts';
import { sequenceOf } from './sequence.ts';
import type { Condition } from './stepper.ts';
import { isContainer, preview, sizeOf } from '../kernel/values.ts';
import { depthOf, everyone } from '../kernel/lineage.ts';
import { movementUsage, type Walk } from './walk.ts';
import { quoted, unquoted } from './words.ts';

const MOST_LINES = 60;
const MOST_HISTORY_STEPS = 5000;
const ALIASES = new Map(
  Object.entries({
    s: 'step',
    b: 'back',
    c: 'continue',
    j: 'jump',
    u: 'until',
    p: 'pending',
    h: 'help',
    '?': 'help',
  }),
);

const STANDING_ALONE = ['where', 'pending', 'actors', 'changes', 'properties', 'invariants', 'branches'];
/** An actor, a path and a first entry. Quotes may hold spaces. */
const SHOWN = /^((?:"(?:[^"\\]|\\.)*"|[^\s"])+)(?:\s+(.+?))?(?:\s+(\d+))?$/;

const table = (rows: readonly (readonly [string, string])[]): string[] =>
  rows.map(([form, meaning]) => `  ${form.padEnd(27)}${meaning}`);

const HELP = [
  'Move:',
  ...table(movementUsage),
  'Look:',
  ...table([
    ['where', 'the current step'],
    ['pending', 'what could go next'],
    ['actors', "every actor's state, with its children under it"],
    ['show ACTOR [PATH [FROM]]', 'its state and context, or a part such as frames[3]'],
    ['changes', 'what the last step changed'],
    ['properties', 'how each invariant and goal stands'],
    ['history [N]', 'the last N steps'],
    ['diagram [N]', 'the same as a Mermaid sequence diagram'],
    ['hardware on|off', 'whether to show, and stop at, CPUs, links and disk timers'],
  ]),
  'Keep:',
  ...table([
    ['break [CONDITION]', 'stop there when going forward; alone, list the breakpoints'],
    ['delete N', 'remove a breakpoint'],
    ['branches, switch N', 'list the branches that you left, or return to one'],
    ['save FILE', 'write this branch, up to here, as a saved run'],
    ['quit', 'leave'],
  ]),
  'Conditions:',
  ...table(conditionUsage),
  'Faults:',
  ...faultUsage.map((line) => `  ${line}`),
  'A name with a space or a comma goes in double quotes.',
];

function bounded(lines: readonly string[], none: string, most = MOST_LINES): string[] {
  if (lines.length === 0) return none ? [none] : [];
  return lines.length > most ? [...lines.slice(0, most), `… ${lines.length - most} more`] : [...lines];
}

/** The commands of `swapmeet step`: a line in, lines out. Bad input throws and changes nothing. */
export class Terminal {
  private readonly walk: Walk;
  private readonly save: (path: string, run: SavedRun) => Promise<void>;
  private readonly breakpoints: { readonly text: string; readonly holds: Condition }[] = [];
  private readonly branches: { readonly decisions: Decisions; readonly position: number }[] = [];

  constructor(walk: Walk, save: (path: string, run: SavedRun) => Promise<void>) {
    this.walk = walk;
    this.save = save;
  }

  async execute(line: string): Promise<string[]> {
    const { stepper, narrator } = this.walk;
    const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(line.trim()) ?? [];
    const verb = ALIASES.get(word) ?? word;
    const steps = (): number => Math.min(MOST_HISTORY_STEPS, rest ? wholeNumber(rest, 'the count') : 20);
    if (rest !== '' && STANDING_ALONE.includes(verb)) throw new InputError(`"${verb}" stands alone`);
    switch (verb) {
      case 'help':
        return HELP;
      case 'where':
        return this.where();
      case 'pending':
        return this.pending();
      case 'actors':
        return [...everyone(stepper.world).values()].map(
          ({ address, state }) => `${'  '.repeat(depthOf(stepper.system, address))}${address}: ${state}`,
        );
      case 'show':
        return this.show(rest);
      case 'changes': {
        const lines = [...stepper.changes()].flatMap(([address, changes]) =>
          narrator.hides(address)
            ? []
            : [address, ...bounded(changes.map(describeChange), '').map((text) => `  ${text}`)],
        );
        return bounded(lines, 'No context changed.', Infinity);
      }
      case 'properties':
      case 'invariants': {
        const lines = stepper
          .properties()
          .map(({ name, status, reason }) => `${status.padEnd(9)} ${name}${reason ? `: ${reason}` : ''}`);
        return bounded(lines, 'The system has no properties.', Infinity);
      }
      case 'history':
        return stepper
          .history(steps())
          .filter((step) => narrator.matters(step))
          .map((step) => `${String(step.index).padStart(6)}  ${narrator.headline(step)}`);
      case 'diagram':
        return sequenceToMermaid(sequenceOf(stepper, { count: steps(), hardware: narrator.showsHardware }))
          .trimEnd()
          .split('\n');
      case 'hardware':
        if (rest !== 'on' && rest !== 'off') throw new InputError('write "hardware on" or "hardware off"');
        this.walk.narrator = new Narrator(stepper.system, rest === 'on');
        return [`Hardware is ${rest === 'on' ? 'shown' : 'hidden'}.`];
      case 'break':
        if (rest) this.breakpoints.push({ text: rest, holds: parseCondition(rest, stepper) });
        return this.listBreakpoints();
      case 'delete':
        this.breakpoints.splice(this.breakpoints.indexOf(this.pick(this.breakpoints, rest, 'breakpoint')), 1);
        return this.listBreakpoints();
      case 'branches':
        return this.listBranches();
      case 'switch': {
        const { decisions, position } = this.pick(this.branches, rest, 'branch');
        return this.moving(() => void stepper.follow(decisions, position));
      }
      case 'save':
        if (!rest) throw new InputError('name the file to save to');
        await this.save(rest, this.walk.record());
        return [`Saved steps 0 to ${stepper.position} in ${rest}`];
      default:
        return this.moving((breakpoint) => this.walk.perform(`${verb} ${rest}`, breakpoint));
    }
  }

  private pick<T>(list: readonly T[], text: string, what: string): T {
    const picked = list[wholeNumber(text, `the ${what}'s number`) - 1];
    if (!picked) throw new InputError(`there is no ${what} ${text}`);
    return picked;
  }

  private moving(move: (breakpoint: Condition) => string | undefined): string[] {
    const { stepper } = this.walk;
    const { decisions, position } = stepper;
    const remarks: string[] = [];
    const notice = move((step, world) => {
      const hits = this.breakpoints.filter(({ holds }) => holds(step, world));
      remarks.push(...hits.map(({ text }) => `Breakpoint: ${text}`));
      return hits.length > 0;
    });
    const differs = (other: Decisions): boolean => firstDifference(decisions, other) < Infinity;
    if (differs(stepper.decisions)) {
      const known = this.branches.findIndex((branch) => !differs(branch.decisions));
      this.branches[known < 0 ? this.branches.length : known] = { decisions, position };
    }
    return [...this.where(), ...remarks, ...(notice ? [notice] : [])];
  }

  private where(): string[] {
    const { stepper, narrator, captions } = this.walk;
    const { last, failure } = stepper;
    const shown = narrator.deliveries(last);
    const headline = narrator.headline(last);
    const [first = headline, ...later] = shown[0]?.startsWith(headline) ? shown : [headline, ...shown];
    const leaving = last.sent.filter(({ from, to }) => narrator.hostOf(from) !== narrator.hostOf(to));
    const details = [
      ...bounded(later, '', 12),
      ...bounded(
        leaving.map(({ from, to, event }) => `${from} sends to ${to}: ${narrator.label(event)}`),
        '',
        6,
      ),
      ...bounded(narrator.notes(last), '', 6),
      ...bounded(narrator.choices(last), '', 6),
      ...last.violations.map(({ property, reason }) => `VIOLATED ${property}: ${reason}`),
      ...(failure ? `THREW ${messageOf(failure.error)}`.split('\n') : []),
      ...captions.filter(([step]) => step === last.index).map(([, text]) => `» ${text}`),
    ];
    const time = stepper.options.logical ? '' : `, ${formatMicros(last.atMicros)}`;
    return [`step ${last.index}${time}: ${first}`, ...details.map((line) => `  ${line}`)];
  }

  private pending(): string[] {
    const lines = optionsOf(this.walk.stepper, this.walk.narrator).map(
      ({ command, route, label, due }) => `${command.padEnd(14)}  ${route}: ${label}${due && `  (${due})`}`,
    );
    return bounded(lines, 'Nothing is pending.');
  }

  private show(words: string): string[] {
    const [, name, path = '', from] = SHOWN.exec(words) ?? [];
    if (name === undefined) throw new InputError('write "show ACTOR [PATH [FROM]]"; "actors" lists them');
    const address = unquoted(name);
    const { state, context } = actorNow(this.walk.stepper, address);
    const value = valueAt(context, path);
    if (!isContainer(value) && path === '')
      return [`${address}: ${state}`, `  context: ${preview(value, 4000)}`];
    if (!isContainer(value)) return [`${path}: ${preview(value, 4000)}`];
    const first = from ? wholeNumber(from, 'the first entry') : 0;
    const entries = contextRows(value, new Map(), first).map(({ key, text }) => `  ${key}: ${text}`);
    const next = first + entries.length;
    return [
      path === '' ? `${address}: ${state}` : `${path}: ${sizeOf(value)} entries`,
      ...entries,
      ...(next < sizeOf(value) ? [`  … "show ${quoted(address)} ${path || '.'} ${next}" goes on`] : []),
    ];
  }

  private listBreakpoints(): string[] {
    return bounded(
      this.breakpoints.map(({ text }, index) => `${index + 1}  ${text}`),
      'There are no breakpoints.',
    );
  }

  private listBranches(): string[] {
    const lines = this.branches.map(({ decisions, position }, index) => {
      const moves = [...decisions].map(([step, move]) => `${step}: ${describeMove(move)}`);
      return `${index + 1}  left at step ${position}; ${bounded(moves, 'in the order of time', 5).join(', ')}`;
    });
    return bounded(lines, 'You have left no branch.', Infinity);
  }
}
