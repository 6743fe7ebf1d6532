import { runCommandLine } from '../../src/cli/program.ts';

export const shippedCatalog = new URL('../../specs/catalog.ts', import.meta.url).href;

/** Runs a command line in this process. */
export async function swapmeet(words: readonly string[], catalogUrl = shippedCatalog) {
  let [stdout, stderr] = ['', ''];
  const status = await runCommandLine(words, {
    catalogUrl,
    stdout: { write: (text) => (stdout += text) },
    stderr: { write: (text) => (stderr += text) },
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}
