import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { catalog } from '../../specs/catalog.ts';
import { declareCommands } from '../../src/cli/commands.ts';
import { schema as curve } from '../../src/cli/curve.ts';
import { schema as model } from '../../src/cli/model.ts';
import { choicesAt, keysAt } from '../../src/scenario/shapes.ts';
import '../support/built.ts';
import { describeDeclarations, exportedNames } from './declarations.ts';

const changed =
  'The public interface has changed. Users rely on all that it held, so only add to it. ' +
  'To record an addition, run "npx vitest run test/compatibility -u"';

/** A line for each parameter, nested ones too, with the fixed values that it offers. */
function parameterLines(schema, path = []) {
  const inside = (at) => keysAt(schema, at).map((key) => [...at, key]);
  return [...inside(path), ...(path.length > 0 ? inside([...path, 0]) : [])].flatMap((at) => {
    const choices = choicesAt(schema, at);
    const line = `    ${at.join('.')}${choices.length > 0 ? `: ${choices.join(' | ')}` : ''}`;
    return [line, ...parameterLines(schema, at)];
  });
}

test('the exports are as recorded', async () => {
  await expect(await describeDeclarations(), changed).toMatchFileSnapshot('api.txt');
});

test('the commands and their flags are as recorded', async () => {
  const program = new Command();
  declareCommands(program, () => async () => {});
  const inputs = { curve, model };
  const lines = program.commands.flatMap((command) => {
    const schema = inputs[command.name()];
    const flags = command.options.map(({ flags }) => `    ${flags}`);
    return [
      `${command.name()} ${command.usage()}`,
      ...flags.sort(),
      ...(schema ? parameterLines(schema).sort() : []),
    ];
  });
  await expect(`${lines.join('\n')}\n`, changed).toMatchFileSnapshot('commands.txt');
});

test('the shipped names and their parameters are as recorded', async () => {
  const lines = [];
  for (const [shelf, entries] of Object.entries(catalog)) {
    for (const [name, load] of Object.entries(entries)) {
      lines.push(`${shelf}: ${name}`);
      if (shelf === 'scenarios' || shelf === 'specs')
        lines.push(...parameterLines((await load()).schema).sort());
    }
  }
  await expect(`${lines.join('\n')}\n`, changed).toMatchFileSnapshot('catalog.txt');
});

test.each(exportedNames)('docs/api.md lists the exports of $entry, and no others', ({ entry, names }) => {
  const page = readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8');
  const section = page.split(/^## /m).find((text) => text.startsWith(`\`${entry}\`\n`));
  const firstCells = section.match(/^\| `[^|]*/gm).join('');
  expect([...firstCells.matchAll(/`(\w+)/g)].map(([, name]) => name).sort()).toEqual(names);
});
