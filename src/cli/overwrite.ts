// A trace is often a `.csv` or `.txt` file, and a scenario a `.json` one, just as a report is.
import { fstatSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { cannotWrite } from '../files.ts';

/** The same for every path to one regular file. */
function identityOf(path: string): string | undefined {
  try {
    const stats = path === '-' ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Refuses an `--out` that would destroy one of the files that the command reads. */
export function refuseOverwrite(command: Command, inputs: Iterable<string | undefined>): void {
  const read = new Set([...new Set(inputs)].map((path) => path && identityOf(path)));
  for (const path of [command.opts<{ out?: string | string[] }>().out ?? []].flat()) {
    const identity = path === '-' ? undefined : identityOf(path);
    if (identity && read.has(identity)) throw cannotWrite(path, 'this command reads it; choose another name');
  }
}
