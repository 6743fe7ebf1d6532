/** Mutants that somebody has written down, for `--from`. */
import { z } from 'zod';
import { InputError, messageOf } from '../../src/errors.ts';
import { locate, type Mutant } from './mutant.ts';
import type { Sources } from './sources.ts';

const text = z.string().min(1);
const listSchema = z.array(
  z.object({ name: text, system: text, file: text, find: text, replace: z.string() }),
);

function parse(json: string): z.infer<typeof listSchema> {
  try {
    return listSchema.parse(JSON.parse(json));
  } catch (error) {
    const reason = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    throw new InputError(`Expected a JSON list of {name, system, file, find, replace}: ${reason}`);
  }
}

export function listedMutants(json: string, sources: Sources): Mutant[] {
  const names = new Set<string>();
  return parse(json).map(({ name, system, file: path, find, replace }) => {
    if (names.has(name)) throw new InputError(`Two mutants are named ${name}`);
    names.add(name);
    const file = `actors/${path.replace(/^actors\//, '')}`;
    const source = sources.get(file)?.toString();
    if (source === undefined) throw new InputError(`${name}: there is no ${file}`);
    const start = source.indexOf(find);
    if (start < 0) throw new InputError(`${name}: ${file} does not contain ${JSON.stringify(find)}`);
    if (source.includes(find, start + 1))
      throw new InputError(`${name}: ${file} contains ${JSON.stringify(find)} more than once`);
    const edit = { kind: 'Listed', start, end: start + find.length, replacement: replace };
    return { id: name, system, file, ...locate(source, edit) };
  });
}
