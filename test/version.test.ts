import { expect, test } from 'vitest';
import manifest from '../package.json' with { type: 'json' };
import { version } from '../src/version.ts';

test('the version that results record is that of the package', () => {
  expect(version).toBe(manifest.version);
});
