import { hasChanged, Image, type Print } from './image.ts';

/** Why an object is not its context's own to change. */
export type Origin =
  | { readonly rule: 'constant' | 'outsider' | 'feedItem' }
  | { readonly rule: 'remembered'; readonly monitor: string };

/** A larger constant is compared only now and then, and at the end. */
const VALUES_PER_LOOK = 2000;
/** How many constants are kept for that last look. */
const MOST_KEPT = 2000;

interface Sealed {
  image: Image;
  /** Where it was first found. */
  readonly place: Print;
  looks: number;
}

/** A change inside a constant, and where that constant lies. */
export interface Tampering {
  readonly constant: Print;
  readonly change: Print;
  /** Whether it was whole at the look before this one. */
  readonly recent: boolean;
}

/** Remembers where objects came from, for as long as they live. */
export class Provenance {
  private readonly origins = new WeakMap<object, Origin>();
  /** Each object as it first came into a context. One that comes again lives somewhere else as well. */
  private readonly entries = new WeakMap<object, Print>();
  private readonly sealed = new WeakMap<object, Sealed>();
  private readonly kept: Sealed[] = [];

  originOf(object: object): Origin | undefined {
    return this.origins.get(object);
  }

  /** Whether all contexts share it, so that a copy of one must too. */
  readonly isShared = (object: object): boolean => {
    const rule = this.origins.get(object)?.rule;
    return rule === 'constant' || rule === 'outsider';
  };

  markOne(object: object, origin: Origin): void {
    if (!this.origins.has(object)) this.origins.set(object, origin);
  }

  mark(value: unknown, origin: Origin): void {
    for (const object of new Image([['', value]]).prints.keys()) this.markOne(object, origin);
  }

  /** Tells of an object that a recipe has brought into a context. True if it was in one before, and has changed since. */
  enter(print: Print): boolean {
    const { object } = print;
    const first = this.entries.get(object);
    // Without its holder, which would keep the whole image alive.
    if (!first) this.entries.set(object, { ...print, holder: '' });
    else this.markOne(object, { rule: 'outsider' });
    return !!first && hasChanged(first);
  }

  /** Records the constants of an image that are new. Gives the number of values read. */
  seal({ constants }: Image): number {
    let values = 0;
    for (const place of constants) {
      if (this.sealed.has(place.object)) continue;
      const sealed = { image: imageOf(place), place, looks: 0 };
      this.sealed.set(place.object, sealed);
      if (this.kept.length < MOST_KEPT) this.kept.push(sealed);
      for (const object of sealed.image.prints.keys()) this.origins.set(object, { rule: 'constant' });
      values += sealed.image.size;
    }
    return values;
  }

  /** In the constants of an image. */
  tampering({ constants }: Image): Tampering | undefined {
    for (const place of constants) {
      const sealed = this.sealed.get(place.object);
      if (!sealed || ++sealed.looks * VALUES_PER_LOOK < sealed.image.size) continue;
      const found = this.compare(sealed, place);
      if (found) return found;
    }
    return undefined;
  }

  /** In any constant. */
  anyTampering(): Tampering | undefined {
    for (const sealed of this.kept) {
      const found = this.compare(sealed, sealed.place);
      if (found) return found;
    }
    return undefined;
  }

  private compare(sealed: Sealed, constant: Print): Tampering | undefined {
    const recent = sealed.looks === 1;
    sealed.looks = 0;
    const [change] = sealed.image.changes();
    if (change) sealed.image = imageOf(constant);
    return change && { constant, change, recent };
  }
}

const imageOf = ({ object }: Print): Image => new Image([['', object]], Infinity, true);
