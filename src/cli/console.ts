import { Console } from 'node:console';
import { Writable } from 'node:stream';

const MOST_LINES = 50;
let isSparing = false;

/**
 * Sets up this thread's console for work that takes the same steps over and over, and with them the `console.log` in a user's actions.
 * It writes each text once, to standard error, and only the first few.
 */
export function spareConsole(): void {
  if (isSparing) return;
  isSparing = true;
  const target = process.stderr;
  const seen = new Set<string>();
  const stream = new Writable({
    decodeStrings: false,
    write(text: string, _encoding, written): void {
      if (seen.size <= MOST_LINES && !seen.has(text)) {
        seen.add(text);
        target.write(seen.size > MOST_LINES ? 'The rest of what the machines log is left out.\n' : text);
      }
      written();
    },
  });
  globalThis.console = new Console(stream);
}
