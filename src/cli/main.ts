#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { moduleUrl } from '../module-url.ts';
import { runCommandLine } from './program.ts';

// Left alone, V8 lets garbage grow to several times what is live, so long replays would seem to leak.
setFlagsFromString('--heap-growing-percent=100');

const { argv, stdout, stderr } = process;

for (const stream of [stdout, stderr]) {
  // A reader that has seen enough, such as `head`, is no failure.
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}
// What a user's machines log must not end up inside the JSON.
if (argv.includes('--json')) globalThis.console = new console.Console(stderr);

const catalogUrl = moduleUrl('../../specs/catalog.ts', import.meta.url);
process.exitCode = await runCommandLine(argv.slice(2), { catalogUrl, stdout, stderr });
