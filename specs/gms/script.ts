import { InputError, type Reference } from '../../src/index.ts';

/** Reads a short workload such as `r0 w1 R0`: read or write, and in capitals a shared page. */
export function script(text: string): Reference[] {
  return (text.match(/\S+/g) ?? []).map((word) => {
    const [, verb, page] = /^([rwRW])(\d{1,9})$/.exec(word) ?? [];
    if (verb === undefined) {
      throw new InputError(
        `${JSON.stringify(word)} is no reference: write r0 or w0 for a private page, R0 or W0 for a shared one`,
      );
    }
    return {
      page: Number(page),
      write: 'wW'.includes(verb),
      shared: 'RW'.includes(verb),
      host: 0,
      atSeconds: undefined,
    };
  });
}
