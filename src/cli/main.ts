#!/usr/bin/env node
import { Exit } from './session.ts';
import { adoptStderr } from './stderr.ts';
import { STDERR_VARIABLE, supervise } from './supervisor.ts';

const [, script = '', ...words] = process.argv;

async function runHere(): Promise<number> {
  const [{ setFlagsFromString }, { moduleUrl }, { runCommandLine }] = await Promise.all([
    import('node:v8'),
    import('../module-url.ts'),
    import('./program.ts'),
  ]);
  // Left alone, V8 lets garbage grow to several times what is live, so long replays would seem to leak.
  setFlagsFromString('--heap-growing-percent=100');

  const { stdout, stderr } = process;
  for (const stream of [stdout, stderr]) {
    // A reader that has seen enough, such as `head`, is no failure.
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE') return;
      if (stream === stdout) stderr.write(`Cannot write to standard output: ${error.message}\n`);
      process.exit(Exit.badInput);
    });
  }
  // What a user's machines log must not end up inside a result that programs read.
  const [name = ''] = words;
  if (['check', 'step', 'view', 'export'].includes(name)) (await import('./console.ts')).spareConsole();
  else if (words.includes('--json')) globalThis.console = new console.Console(stderr);

  const catalogUrl = moduleUrl('../../specs/catalog.ts', import.meta.url);
  return runCommandLine(words, { catalogUrl, stdout, stderr });
}

const realStderr = process.env[STDERR_VARIABLE];
if (realStderr === undefined) process.exitCode = (await supervise(script, words)) ?? (await runHere());
else {
  Reflect.deleteProperty(process.env, STDERR_VARIABLE);
  adoptStderr(Number(realStderr));
  process.exitCode = await runHere();
}
