import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { constants, createContext, runInContext } from 'node:vm';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';
import { expect, test } from 'vitest';
import '../support/built.ts';

const url = new URL('in-browser.js', import.meta.url);
const entry = fileURLToPath(url);

async function withEsbuild() {
  const { outputFiles, warnings } = await esbuild({
    entryPoints: [entry],
    bundle: true,
    platform: 'browser',
    format: 'iife',
    globalName: 'bundle',
    write: false,
  });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

async function withVite() {
  const warnings = [];
  const { output } = await vite({
    configFile: false,
    logLevel: 'silent',
    build: {
      write: false,
      rolldownOptions: {
        input: entry,
        preserveEntrySignatures: 'strict',
        output: { format: 'iife', name: 'bundle' },
        // Vite only warns of a module of Node's, and puts an empty one in its place.
        onwarn: ({ message }) => warnings.push(message),
      },
    },
  });
  expect(warnings).toEqual([]);
  return output[0].code;
}

/** The language's own globals and these, which browsers have too. There is no `process` or `Buffer`. */
function loaded(code: string) {
  const globals = { performance, setTimeout, clearTimeout, structuredClone, TextEncoder, TextDecoder };
  return runInContext(`${code}; bundle`, Object.assign(createContext(constants.DONT_CONTEXTIFY), globals));
}

let inNode: string | undefined;

test.each([
  ['esbuild', withEsbuild],
  ['Vite', withVite],
])('bundled by %s for a browser, the systems run and check as in Node', async (_name, bundled) => {
  const { outcomes, withFiles } = loaded(await bundled());
  inNode ??= execFileSync(
    process.execPath,
    ['-e', `import('${url}').then((own) => console.log(own.outcomes()))`],
    { encoding: 'utf8' },
  );
  expect(JSON.parse(outcomes())).toEqual(JSON.parse(inNode));
  for (const { result, steps, failure } of JSON.parse(inNode).entries) {
    expect(Math.min(result.events, steps)).toBeGreaterThan(0);
    expect(failure).toBeUndefined();
  }
  for (const attempt of withFiles) expect(attempt).toThrow('a browser cannot read files');
});
