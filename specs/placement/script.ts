import { ties } from '../../actors/placement/process.ts';
import type { Arrival } from '../../actors/placement/users.ts';
import { InputError, micros } from '../../src/index.ts';

const linePattern = new RegExp(`^(\\S+)\\s+(\\S+)(?:\\s+at\\s+(\\S+))?(?:\\s+(${ties.join('|')}))?$`);

/** Reads processes such as `m0 30s; m1 5s at 2s pipe`. They are numbered from 1, in order of arrival. */
export function parseScript(text: string): Arrival[] {
  const lines = text.split(/[;\n]/).map((line) => line.trim());
  const arrivals = lines.filter(Boolean).map((line) => {
    const [, host, demand, at = '0', tie] = linePattern.exec(line) ?? [];
    if (host === undefined || demand === undefined)
      throw new InputError(
        `cannot read ${JSON.stringify(line)}; write MACHINE DEMAND [at TIME] [${ties.join('|')}]`,
      );
    const demandMicros = Math.round(micros(demand));
    if (demandMicros < 1) throw new InputError(`${JSON.stringify(line)}: the demand must be at least 1us`);
    return { atMicros: Math.round(micros(at)), host, demandMicros, tie: ties.find((known) => known === tie) };
  });
  if (arrivals.length === 0) throw new InputError('name at least one process, as in "m0 30s"');
  return arrivals.sort((a, b) => a.atMicros - b.atMicros);
}
