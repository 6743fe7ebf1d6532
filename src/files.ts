// What goes wrong with a user's files, in the same words for every command.
import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError, messageOf } from './errors.ts';

/** The system's reason, without the code and the call that Node puts around it. */
export function causeOf(error: unknown): string {
  const { errno = 0, code } = error as NodeJS.ErrnoException;
  if (code === 'ENOTDIR') return 'a part of this path is a file, not a folder';
  return getSystemErrorMap().get(errno)?.[1] ?? messageOf(error);
}

export function reading<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`${name}: ${causeOf(error)}`);
  }
}

export function notAFile(path: string): InputError {
  return new InputError(`${path}: is a folder, not a file`);
}

export function cannotWrite(path: string, cause: string): InputError {
  return new InputError(`Cannot write ${path || 'a file without a name'}: ${cause}`);
}

export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw cannotWrite(path, causeOf(error));
  }
}

/** Refuses a path that could not be written, and makes its folder. Call it before long work. */
export function prepareToWrite(path: string): void {
  if (path === '') throw cannotWrite(path, 'give a path');
  let nearest = path;
  while (!existsSync(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  const isFolder = writing(path, () => statSync(nearest)).isDirectory();
  if (nearest !== path && !isFolder) throw cannotWrite(path, `${nearest} is a file, not a folder`);
  if ((nearest === path && isFolder) || path.endsWith('/'))
    throw cannotWrite(path, 'it is a folder; name a file in it');
  writing(path, () => {
    accessSync(nearest, constants.W_OK);
    mkdirSync(dirname(path), { recursive: true });
  });
}
