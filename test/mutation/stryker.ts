import { Instrumenter } from '@stryker-mutator/instrumenter';
import type ts from 'typescript';
import type { Edit } from './mutant.ts';

/** These blank a name, an event or a part of a chart. The compiler would refuse most, and any run trips over them. */
const BLANKING = ['StringLiteral', 'ObjectLiteral', 'Regex'];

const silent = { debug() {}, info() {}, warn() {}, isDebugEnabled: () => false };

export async function strykerEdits(file: ts.SourceFile): Promise<Edit[]> {
  const { mutants } = await new Instrumenter(silent as never).instrument(
    [{ name: file.fileName, content: file.text, mutate: true }],
    { plugins: null, excludedMutations: BLANKING, ignorers: [] },
  );
  const offset = ({ line, column }: { line: number; column: number }) =>
    file.getPositionOfLineAndCharacter(line, column);
  return mutants
    .filter(({ status, replacement }) => status !== 'Ignored' && !replacement.includes('Stryker was here'))
    .map(({ mutatorName: kind, location, replacement }) => ({
      kind,
      start: offset(location.start),
      end: offset(location.end),
      // `||` binds less tightly than the `&&` that it replaces.
      replacement: kind === 'LogicalOperator' ? `(${replacement})` : replacement,
    }))
    .filter(({ kind, start }) => !(kind === 'ArrowFunction' && file.text.endsWith('context: ', start)));
}
