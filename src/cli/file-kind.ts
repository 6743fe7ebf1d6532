// Tells what kind of file a user gave, to name the command that takes it.
import { isSavedRun, runFormat } from '../check/saved-run.ts';
import { InputError } from '../errors.ts';
import { isRegularFile } from '../sweep/files.ts';
import { isJournal } from '../sweep/journal.ts';
import { headOf } from '../traces/text-file.ts';

const USES = {
  'saved run': 'give it to "swapmeet replay", "step" or "view"',
  'saved sweep': 'give it to "swapmeet merge"',
  report: 'no command reads one',
};

type Kind = keyof typeof USES;

export function kindOf(path: string): Kind | undefined {
  if (!isRegularFile(path)) return undefined;
  const head = headOf(path);
  if (isJournal(head)) return 'saved sweep';
  if (/"format"\s*:\s*"swapmeet-report"/.test(head)) return 'report';
  // Even one that is cut short within its first line is no scenario file.
  const bare = head.replace(/\s/g, '');
  const isBegun = bare.length > 2 && `{"format":"${runFormat.format}"`.startsWith(bare);
  return isSavedRun(head) || isBegun ? 'saved run' : undefined;
}

/** Refuses a file that swapmeet saved for another command. */
export function refuseOtherKind(path: string, wanted?: Kind): void {
  const kind = kindOf(path);
  if (kind && kind !== wanted) throw new InputError(`${path} is a ${kind}; ${USES[kind]}`);
}
