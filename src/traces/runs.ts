import type { Reference } from '../workloads/reference.ts';
import { formatNumber } from '../reports/format.ts';
import { narrow, type Whole } from './fields.ts';
import { limits } from './limits.ts';
import { extentPages, PageSet, type PageNumbers } from './page-numbers.ts';
import type { Records } from './records.ts';

/** A cursor over runs of references to consecutive pages. */
export interface Runs {
  next(): boolean;
  readonly page: number;
  readonly pages: number;
  readonly write: boolean;
  readonly host: number;
  /** NaN without times. */
  readonly atSeconds: number;
}

export interface Totals {
  records: number;
  references: number;
  distinctPages: number;
  writes: number;
  hosts: string[];
  /** From the first record to the latest; 0 without times. */
  spanSeconds: number;
  /** What only a whole pass shows. */
  notes: string[];
}

/** One pass over a trace: numbers the pages of its records, and counts them. */
export class RecordRuns implements Runs {
  page = 0;
  pages = 0;
  write = false;
  host = 0;
  atSeconds = NaN;
  private rest: Whole = 0;
  private restPages = 0;
  private restRepeats = 0;
  private spanSeconds = 0;
  private references = 0;
  private writes = 0;
  private readonly seen = new PageSet();
  private readonly records: Records;
  private readonly numbers: PageNumbers;
  private readonly deal: number | undefined;
  private readonly atEnd: (totals: Totals) => void;

  /** With `deal`, the records go to that many hosts in turn, whichever they name. */
  constructor(
    records: Records,
    numbers: PageNumbers,
    deal: number | undefined,
    atEnd: (totals: Totals) => void,
  ) {
    this.deal = deal;
    this.records = records;
    this.numbers = numbers;
    this.atEnd = atEnd;
  }

  next(): boolean {
    const { records, numbers } = this;
    let first: Whole | string = this.rest;
    let wanted = this.restPages;
    while (wanted === 0) {
      if (this.restRepeats === 0) {
        if (!records.next()) return this.end();
        this.restRepeats = records.pages === 0 ? 0 : records.repeats;
        if (this.restRepeats === 0) continue;
      }
      this.restRepeats--;
      first = records.first;
      wanted = records.pages;
    }
    const page = numbers.of(records.space, first);
    if (numbers.size > limits.scatteredIds) {
      records.fail(
        `more string ids or scattered pages than the limit of ${formatNumber(limits.scatteredIds)}`,
      );
    }
    const pages = Math.min(wanted, extentPages - (page & (extentPages - 1)));
    this.restPages = wanted - pages;
    if (pages < wanted) this.rest = narrow(BigInt(first) + BigInt(pages));
    for (let step = 0; step < pages; step++) this.seen.add(page + step);
    this.references += pages;
    if (records.write) this.writes += pages;
    this.page = page;
    this.pages = pages;
    this.write = records.write;
    this.host = this.deal === undefined ? records.host : (records.count - 1) % this.deal;
    this.atSeconds = records.atSeconds;
    if (this.atSeconds > this.spanSeconds) this.spanSeconds = this.atSeconds;
    return true;
  }

  private end(): false {
    const { records, references, writes, spanSeconds, deal } = this;
    const hosts =
      deal === undefined ? records.hostNames : Array.from({ length: deal }, (_, host) => String(host));
    const distinctPages = this.seen.size;
    this.atEnd({
      records: records.count,
      references,
      distinctPages,
      writes,
      hosts,
      spanSeconds,
      notes: records.notes(),
    });
    return false;
  }
}

/** Written by hand, since a generator would cost more than the parsing does. */
export class References implements Iterator<Reference> {
  private step = 0;
  private pages = 0;
  private readonly runs: Runs;

  constructor(runs: Runs) {
    this.runs = runs;
  }

  next(): IteratorResult<Reference> {
    const { runs } = this;
    if (this.step === this.pages) {
      if (!runs.next()) return { done: true, value: undefined };
      this.step = 0;
      this.pages = runs.pages;
    }
    const { write, host, atSeconds } = runs;
    const page = runs.page + this.step++;
    return {
      done: false,
      value: { page, write, shared: false, host, atSeconds: Number.isNaN(atSeconds) ? undefined : atSeconds },
    };
  }
}
