import { bytesOf, contentsOf, isBinary, isConstant, isInstance, isRecord, sameBytes } from '../data.ts';
import { accessor } from '../values.ts';

/** Data with the words for it in a message, such as `the context of b`. */
export type Root = readonly [label: string, value: unknown];

/** An object as it was at one moment, without what its parts hold. */
export interface Print {
  readonly object: object;
  readonly contents: readonly unknown[];
  readonly bytes: Uint8Array | undefined;
  /** The first object found to hold it, or the label of its root. */
  readonly holder: Print | string;
  /** Its place in the holder's contents. */
  readonly slot: number;
}

/** A further place at which an object was found. */
export interface Repeat extends Pick<Print, 'holder' | 'slot'> {
  readonly first: Print;
}

const BYTES_PER_VALUE = 64;

function lengthOf(object: object): number {
  if (Array.isArray(object)) return object.length;
  return object instanceof Map || object instanceof Set ? object.size : 0;
}

const isList = (object: object): boolean => Array.isArray(object) || object instanceof Set;

/** Where the contents now differ from the print, or -1. */
function firstChange({ object, contents, bytes }: Print): number {
  if (bytes) return isBinary(object) && sameBytes(bytes, bytesOf(object)) ? -1 : 0;
  const now = contentsOf(object);
  const shorter = Math.min(now.length, contents.length);
  for (let slot = 0; slot < shorter; slot++) {
    if (Object.is(now[slot], contents[slot])) continue;
    // A getter may make its value anew each time.
    if (isList(object) || !Object.getOwnPropertyDescriptor(object, String(contents[slot - 1]))?.get)
      return slot;
  }
  return now.length === contents.length ? -1 : shorter;
}

/** Most objects have not changed, and this sees that without making a list. */
function isPlainlySame({ object, contents, bytes }: Print): boolean {
  // Indexing arrays of every kind here would make V8 box the numbers in a run's own.
  if (Array.isArray(object))
    return (
      object.length === contents.length && object.findIndex((item, at) => !Object.is(item, contents[at])) < 0
    );
  let slot = 0;
  if (object instanceof Map) {
    for (const key of object.keys()) if (key !== contents[(slot += 2) - 2]) return false;
    slot = 0;
    for (const entry of object.values()) if (!Object.is(entry, contents[(slot += 2) - 1])) return false;
  } else if (object instanceof Set) {
    for (const member of object) if (member !== contents[slot++]) return false;
  } else if (bytes) return false;
  else {
    for (const key in object)
      if (key !== contents[slot++] || !Object.is(object[key as keyof object], contents[slot++])) return false;
  }
  return slot === contents.length;
}

export const hasChanged = (print: Print): boolean => !isPlainlySame(print) && firstChange(print) >= 0;

function stepTo({ object, contents }: Print, slot: number): string {
  return isList(object) ? `[${slot}]` : accessor(object, contents[slot - (slot % 2)]);
}

/** Such as `jobs[0].left` and `its context`. */
export function locate(
  { holder, slot }: Pick<Print, 'holder' | 'slot'>,
  below = '',
): [path: string, label: string] {
  let path = below;
  for (; typeof holder !== 'string'; { holder, slot } = holder) path = stepTo(holder, slot) + path;
  return [path.replace(/^\./, ''), holder];
}

/** Such as `jobs[0].left in its context`. */
export function placeOf(place: Pick<Print, 'holder' | 'slot'>, below = ''): string {
  const [path, label] = locate(place, below);
  return path === '' ? label : `${path} in ${label}`;
}

/** The step from a changed object to the part of it that changed, unless it is a list that grew, shrank or turned. */
export function changeIn(print: Print): string {
  const { object, contents, bytes } = print;
  if (bytes || isList(object)) return '';
  const now = contentsOf(object);
  return stepTo(now.length > contents.length ? { ...print, contents: now } : print, firstChange(print));
}

/** A record of some data, which tells later what in it has changed, and by which path. */
export class Image {
  readonly prints = new Map<object, Print>();
  /** Within the first root. */
  readonly repeats: Repeat[] = [];
  readonly instances: Print[] = [];
  readonly views: Print[] = [];
  /** Those below a root, which it does not enter. */
  readonly constants: Print[] = [];
  /** How many values it holds. Above the limit it is unfinished, and of no use. */
  size = 0;
  private readonly entered: Print[] = [];

  constructor(roots: readonly Root[], limit = Infinity, entersAll = false) {
    const { entered } = this;
    let next = 0;
    let isFirstRoot = true;
    const visit = (object: object, holder: Print | string, slot: number): void => {
      const first = this.prints.get(object);
      if (!first) this.add(object, holder, slot, entersAll, limit);
      else if (isFirstRoot && !isConstant(object)) this.repeats.push({ first, holder, slot });
    };
    for (const [label, value] of roots) {
      if (typeof value === 'object' && value !== null) visit(value, label, 0);
      for (; next < entered.length; next++) {
        const print = entered[next] as Print;
        const { contents } = print;
        for (let slot = 0; slot < contents.length && this.size <= limit; slot++) {
          const part = contents[slot];
          if (typeof part === 'object' && part !== null) visit(part, print, slot);
        }
      }
      isFirstRoot = false;
    }
  }

  changes(): Print[] {
    return this.entered.filter(hasChanged);
  }

  private add(object: object, holder: Print | string, slot: number, entersAll: boolean, limit: number): void {
    const record = isRecord(object);
    const binary = !record && isBinary(object);
    const closed = !record && !entersAll && isConstant(object);
    const weight = binary ? bytesOf(object).length / BYTES_PER_VALUE : record ? 0 : lengthOf(object);
    const tooLarge = this.size + weight > limit;
    const contents = closed || tooLarge || binary ? [] : contentsOf(object);
    const bytes = binary && !tooLarge ? bytesOf(object).slice() : undefined;
    const print = { object, contents, bytes, holder, slot };
    this.size += 1 + Math.max(weight, contents.length);
    this.prints.set(object, print);
    (closed ? this.constants : this.entered).push(print);
    if (record) return;
    if (isInstance(object)) this.instances.push(print);
    else if (binary && 'byteLength' in object) this.views.push(print);
  }
}
