import { z } from 'zod';
import { InputError } from '../errors.ts';
import { openInput } from '../traces/input.ts';
import { decodeText } from '../traces/text-file.ts';
import { retyped } from './assign.ts';
import { type Document, MAX_DOCUMENT_BYTES, readDocument } from './document.ts';
import { problemsOf } from './problems.ts';
import { isRecord, type Path } from './shapes.ts';

export const MAX_SEED = 2 ** 32 - 1;

export const scenarioFileSchema = z.strictObject({
  $schema: z.string().optional().describe('Where an editor finds this schema'),
  version: z.literal(1).default(1).describe('The version of the file format'),
  description: z.string().optional().describe('A remark for readers'),
  scenario: z.string().min(1).describe('A shipped scenario, or a .ts or .js file that exports one'),
  seed: z.int().min(0).max(MAX_SEED).optional().describe('The seed, unless --seed gives another'),
  parameters: z.record(z.string(), z.unknown()).nullish().describe("The scenario's parameters"),
});

type ScenarioFile = z.output<typeof scenarioFileSchema>;

function decode(bytes: Buffer, file: string): string {
  const text = decodeText(bytes);
  const line = text.split('\n').findIndex((own) => own.includes('\ufffd') || own.includes('\0')) + 1;
  if (line > 0) throw new InputError(`${file}:${line}: not text in UTF-8 or UTF-16; save it as UTF-8`);
  return text;
}

export function readDocumentFile(file: string): Document {
  const bytes = openInput(file).read(0, MAX_DOCUMENT_BYTES + 1);
  if (bytes.length > MAX_DOCUMENT_BYTES)
    throw new InputError(`${file}: a scenario file may hold at most 1 MiB`);
  return readDocument(decode(bytes, file), file);
}

/** Validates all but the parameters, which only their scenario can judge. */
export function scenarioFileOf(value: unknown, locate: (path: Path) => string): ScenarioFile {
  if (!isRecord(value)) {
    throw new InputError(
      `${locate([])}: expected keys with values, starting with one such as "scenario: gms"`,
    );
  }
  if (typeof value.version === 'number' && value.version > 1) {
    throw new InputError(`${locate(['version'])}: this swapmeet reads version 1, not ${value.version}`);
  }
  const { parameters, ...head } = value;
  const parsed = scenarioFileSchema.safeParse({
    ...retyped(scenarioFileSchema, head, () => undefined),
    parameters,
  });
  if (parsed.success) return parsed.data;
  throw new InputError(
    problemsOf(scenarioFileSchema, value, parsed.error.issues)
      .map(({ path, message }) => {
        const misplaced = message.startsWith('unknown key. Choose');
        return `${locate(path)}: ${message}${misplaced ? ' Parameters go under "parameters".' : ''}`;
      })
      .join('\n'),
  );
}
