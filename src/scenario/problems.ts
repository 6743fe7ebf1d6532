import type { z } from 'zod';
import { BYTES_FORMAT, FILE_PATH_FORMAT, FRAMES_FORMAT } from './fields.ts';
import { childOf, choicesAt, isRecord, keysAt, type Path, shapesAt } from './shapes.ts';
import { shown, suggest } from './suggest.ts';

/** What is wrong with the value at a path. */
interface Problem {
  readonly path: Path;
  readonly message: string;
}

type Issue = z.core.$ZodIssue;

const MAX_PROBLEMS = 20;
const KINDS: Readonly<Record<string, string>> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'keys with values',
  record: 'keys with values',
};

const isWrongKind = (issues: readonly Issue[]): boolean =>
  issues.some(({ code, path }) => path.length === 0 && (code === 'invalid_type' || code === 'invalid_value'));

/** Zod's issues in the terms of the person who wrote `input`, with a suggestion where there is one. */
export function problemsOf(schema: z.ZodType, input: unknown, issues: readonly Issue[]): Problem[] {
  const explain = (issue: Issue, base: Path): Problem[] => {
    const path = [...base, ...(issue.path as Path)];
    const value = path.reduce<unknown>(childOf, input);
    const say = (message: string): Problem[] => [{ path, message }];
    const expect = (what: string): Problem[] =>
      say(value === undefined ? `missing; give ${what}` : `expected ${what}, not ${shown(value)}`);
    const choose = (choices: readonly unknown[]): Problem[] =>
      value === undefined
        ? expect(`one of ${choices.join(', ')}`)
        : say(`${shown(value)} is not allowed. ${suggest(String(value), choices.map(String))}`);

    const has = (wanted: string): boolean => shapesAt(schema, path).some(({ format }) => format === wanted);
    if (has(FILE_PATH_FORMAT) && (value === undefined || value === '')) return expect('the path of a file');

    switch (issue.code) {
      case 'unrecognized_keys': {
        const known = keysAt(schema, path).filter((key) => !issue.keys.includes(key));
        return issue.keys
          .slice(0, MAX_PROBLEMS)
          .map((key) => ({ path: [...path, key], message: `unknown key. ${suggest(key, known)}` }));
      }
      case 'invalid_value':
        return choose(issue.values);
      case 'invalid_type':
        if (issue.expected !== 'string' && (has(FRAMES_FORMAT) || has(BYTES_FORMAT)))
          return expect('a whole number, or bytes such as 64KiB or 4GiB');
        return expect(/^expected (.*)/.exec(issue.message)?.[1] ?? KINDS[issue.expected] ?? issue.expected);
      case 'invalid_union': {
        const [closest] = issue.errors.filter((own) => !isWrongKind(own)).sort((a, b) => a.length - b.length);
        if (closest) return closest.flatMap((inner) => explain(inner, path));
        const choices = choicesAt(schema, path);
        if (choices.length > 0 && !isRecord(value) && !Array.isArray(value)) return choose(choices);
        const kinds = issue.errors.flat().flatMap((own) => ('expected' in own && KINDS[own.expected]) || []);
        return kinds.length > 0 ? expect([...new Set(kinds)].join(', or ')) : say(issue.message);
      }
      case 'too_big':
        return typeof value === 'number'
          ? expect(`${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}`)
          : say(issue.message);
      case 'too_small':
        return typeof value === 'number'
          ? expect(`${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`)
          : say(issue.message);
      default:
        return say(issue.message);
    }
  };
  return issues
    .slice(0, MAX_PROBLEMS)
    .flatMap((issue) => explain(issue, []))
    .slice(0, MAX_PROBLEMS);
}
