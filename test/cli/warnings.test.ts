import { expect, test } from 'vitest';
import { start } from '../support/built.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import { spinningCatalog } from './spinning.ts';

test.each(['run', 'check --runs 3', 'check --exhaustive', 'export', 'export --as trace'])(
  '%s names once a machine that the fast executor cannot plan',
  async (line) => {
    const [command = '', ...flags] = line.split(' ');
    const { status, stderr } = await swapmeet([command, 'spinning', ...flags], spinningCatalog);
    expect(stderr.match(/^Warning: spinner .* reference executor/gm)).toHaveLength(1);
    expect(status).toBe(0);
  },
);

test('a check prints what machines log once each, up to a limit, and never into its JSON', async () => {
  const at = folderWith({
    'loud.js': `
      import { createMachine } from 'xstate';
      import { actor } from 'swapmeet';
      const entry = () => { for (let n = 0; n < 120; n++) console.log('line', n >> 1); };
      export default { actors: { a: actor(createMachine({ entry })) } };`,
  });
  const { json, stderr } = await start(['check', 'loud.js', '--runs', '20', '--json'], at()).ended;
  expect(json().ok).toBe(true);
  expect(stderr.match(/^line \d+$/gm)).toEqual(Array.from({ length: 50 }, (_, n) => `line ${n}`));
  expect(stderr).toContain('The rest of what the machines log is left out.');
});
