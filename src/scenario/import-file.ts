import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../errors.ts';
import { moduleUrl } from '../module-url.ts';

let hooks: Promise<void> | undefined;

async function installHooks(): Promise<void> {
  (await import('tsx/esm/api')).register();
  register(moduleUrl('./resolve-hook.ts', import.meta.url));
}

/** The default export of a user's TypeScript or JavaScript file, wherever it lies and whatever is installed there. */
export async function importFile(file: string): Promise<unknown> {
  await (hooks ??= installHooks());
  try {
    return ((await import(pathToFileURL(file).href)) as { default?: unknown }).default;
  } catch (error) {
    const frames = error instanceof Error ? (error.stack ?? '').split('\n') : [];
    const place = frames.find((frame) => /^\s+at /.test(frame) && frame.includes(file));
    throw new InputError(`${file}: ${messageOf(error)}${place ? `\n${place}` : ''}`);
  }
}
