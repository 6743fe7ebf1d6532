/** Reads the public API from the declarations that the package ships. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { StateMachine } from 'xstate';

const root = join(import.meta.dirname, '../..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries<string>(manifest.exports)
  .filter(([, file]) => file.endsWith('.js'))
  .map(([path, file]) => ({
    name: `swapmeet${path.slice(1)}`,
    types: join(root, file.replace(/js$/, 'd.ts')),
    source: join(root, file.replace('dist/', '').replace(/js$/, 'ts')),
  }));

const program = ts.createProgram(
  entries.map(({ types }) => types),
  { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const isOurs = (node) => node.getSourceFile().fileName.startsWith(join(root, 'dist'));
const byName = (a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);

function exportsOf(file: string) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(file));
  return checker.getExportsOfModule(module).toSorted(byName);
}

/** Each entry point with the names of its values and types. */
export const exportedNames = entries.map(({ name, types }) => ({
  entry: name,
  names: exportsOf(types).map((symbol) => symbol.name),
}));

function textOf(node) {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  return (ts.isVariableDeclaration(node) ? `const ${text}` : text)
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\("[^"]*"\)\./g, '')
    .replace(/^ *private .*\n/gm, '');
}

/** What `provide` and messages can name. The type of a machine runs to hundreds of lines. */
function machineText(name: string, { events, implementations: { actions, guards } }) {
  const lists = { events, actions: Object.keys(actions), guards: Object.keys(guards) };
  const lines = Object.entries(lists).map(([kind, names]) => {
    const own = names.filter((each) => !each.startsWith('xstate.'));
    return `    ${kind}: ${own.toSorted().join(', ') || 'none'}`;
  });
  return [`machine ${name}`, ...lines].join('\n');
}

/** Every export, and then the types that those name without exporting them. */
export async function describeDeclarations() {
  const exported = new Set(entries.flatMap(({ types }) => exportsOf(types).map(resolved)));
  const named = new Set<ts.Symbol>();
  const follow = (node) => {
    const name =
      node.typeName ?? node.qualifier ?? (ts.isExpressionWithTypeArguments(node) && node.expression);
    const symbol = name && checker.getSymbolAtLocation(name);
    const target = symbol && resolved(symbol);
    const isType = target?.flags & (ts.SymbolFlags.Type & ~ts.SymbolFlags.TypeParameter);
    if (isType && !exported.has(target) && target.declarations?.every(isOurs)) named.add(target);
    ts.forEachChild(node, follow);
  };
  const declared = (symbol) => symbol.declarations.map((node) => (follow(node), textOf(node))).join('\n');

  const sections = [];
  for (const { name: entry, types, source } of entries) {
    const values = await import(source);
    const texts = exportsOf(types).map((symbol) => {
      const { name } = symbol;
      if (values[name] instanceof StateMachine) return machineText(name, values[name]);
      if (name === 'z') return 'namespace z, of Zod 4';
      return name.endsWith('Recipes') ? `recipes ${name}` : declared(resolved(symbol));
    });
    sections.push([`# ${entry}`, ...texts].join('\n\n'));
  }
  const unexported = [];
  for (const symbol of named) unexported.push(declared(symbol));
  return `${[...sections, '# Named above, and not exported', ...unexported.sort()].join('\n\n')}\n`;
}
