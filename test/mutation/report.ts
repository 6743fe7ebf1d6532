import { oneLine, type Mutant } from './mutant.ts';
import { VERDICTS, type Result } from './results.ts';

const MOST_CHARACTERS = 140;

function brief(code: string): string {
  const text = oneLine(code).replace(/^;$/, '') || '(nothing)';
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

export const describeMutant = ({ id, file, line, original, replacement }: Mutant): string =>
  `${id}  ${file}:${line}  ${brief(original)} → ${brief(replacement)}`;

export const describeResult = ({ id, file, line, verdict, by, run, reason, seconds }: Result): string =>
  `${id}  ${file}:${line}  ${verdict}${by ? ` "${by}"` : reason ? `: ${brief(reason)}` : ''}` +
  `${run ? ` in run ${run}` : ''} (${seconds} s)`;

export function report(results: readonly Result[]): string {
  const row = (name: string, cells: readonly (string | number)[]) =>
    name.padEnd(14) + cells.map((cell) => String(cell).padStart(10)).join('');
  const counts = (name: string, some: readonly Result[]) =>
    row(name, [
      some.length,
      ...VERDICTS.map((kind) => some.filter(({ verdict }) => verdict === kind).length),
    ]);
  const systems = [...new Set(results.map(({ system }) => system))].sort();
  const listed = (title: string, kind: Result['verdict']) => {
    const some = results.filter(({ verdict }) => verdict === kind);
    some.sort((a, b) => a.file.localeCompare(b.file) || a.start - b.start);
    return some.length > 0 ? ['', title, ...some.map(describeMutant)] : [];
  };
  return [
    row('', ['mutants', ...VERDICTS]),
    ...systems.map((name) =>
      counts(
        name,
        results.filter(({ system }) => system === name),
      ),
    ),
    counts('all', results),
    'An error is a throw, a deadlock or a broken rule. Coverage is an unreached `sometimes` alone.',
    ...listed('Caught by coverage alone:', 'coverage'),
    ...listed('Survivors:', 'survived'),
  ].join('\n');
}
