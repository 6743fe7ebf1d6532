/** Every machine-made mutant of some files. */
import { join } from 'node:path';
import ts from 'typescript';
import { hash, locate, oneLine, type Edit, type Mutant } from './mutant.ts';
import { slipEdits } from './slips.ts';
import { strykerEdits } from './stryker.ts';

/** The names of the declarations and fields around an edit, which outlast its line number. */
function namesAround(node: ts.Node, edit: Edit): string[] {
  const inner = node.forEachChild((child) =>
    child.getStart() <= edit.start && edit.end <= child.end ? child : undefined,
  );
  if (!inner) return [];
  const isNamed =
    ts.isVariableDeclaration(inner) || ts.isFunctionDeclaration(inner) || ts.isObjectLiteralElement(inner);
  return [...(isNamed && inner.name ? [oneLine(inner.name.getText())] : []), ...namesAround(inner, edit)];
}

export async function mutantsOf(root: string, files: readonly string[]): Promise<Mutant[]> {
  const program = ts.createProgram(
    files.map((file) => join(root, file)),
    {
      strict: true,
      target: ts.ScriptTarget.ES2023,
      module: ts.ModuleKind.NodeNext,
      lib: ['lib.es2023.d.ts'],
      types: [],
    },
  );
  const checker = program.getTypeChecker();
  const mutants: Mutant[] = [];
  for (const file of files) {
    const tree = program.getSourceFile(join(root, file))!;
    const edits = [...(await strykerEdits(tree)), ...slipEdits(tree, checker)];
    const seen = new Map<string, number>();
    for (const edit of edits.sort((a, b) => a.start - b.start)) {
      const located = locate(tree.text, edit);
      const [original, replacement] = [oneLine(located.original), oneLine(edit.replacement)];
      if (original === replacement) continue;
      const key = hash(file, namesAround(tree, edit), original, replacement);
      seen.set(key, (seen.get(key) ?? 0) + 1);
      mutants.push({ id: hash(key, seen.get(key)), system: file.split('/')[1]!, file, ...located });
    }
  }
  return mutants;
}
