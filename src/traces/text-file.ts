// Small files that are read whole: scenarios, saved runs and saved sweeps.
import { constants } from 'node:buffer';
import { InputError } from '../errors.ts';
import { chunksOf, openInput } from './input.ts';

/** UTF-8 or UTF-16, without a byte-order mark and with plain line feeds. What is no text becomes U+FFFD. */
export function decodeText(bytes: Buffer): string {
  const little = (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0;
  const big = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  const encoding = little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
}

/** Enough of a file to tell its kind, so that a long trace given by mistake is not read whole. */
export function headOf(path: string): string {
  return decodeText(openInput(path).read(0, 4096));
}

export function readText(path: string): string {
  const chunks: Buffer[] = [];
  let length = 0;
  for (const chunk of chunksOf(openInput(path))) {
    length += chunk.length;
    if (length > constants.MAX_STRING_LENGTH) throw new InputError(`${path}: too large to read whole`);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks));
}
