import type { Breaches, Culprit } from './breaches.ts';
import { changeIn, Image, locate, placeOf, type Root } from './image.ts';
import type { Provenance, Tampering } from './provenance.ts';
import { slipIn, type Written } from './source.ts';

export interface Findings {
  readonly breaches: Breaches;
  readonly provenance: Provenance;
  /** Counts the promises that the process has made, where its host can tell. */
  readonly promisesMade: (() => number) | undefined;
}

/** For a change to a constant that came about while nobody looked. */
export const SOMEBODY: Culprit = { name: 'an action, guard or property', kind: '' };

export function reportTampering(breaches: Breaches, culprit: Culprit, { constant, change }: Tampering): void {
  const [path] = locate(change, changeIn(change));
  const place = placeOf(constant, path.startsWith('[') || path === '' ? path : `.${path}`);
  if (constant.object instanceof Error) breaches.report('sharedError', culprit, () => `changes ${place}`);
  else breaches.report('constant', culprit, () => `changes ${place}, which is inside a constant()`);
}

/** Follows some data through the calls that may read or change it. */
export class Watch {
  /** How many values it has read. */
  cost: number;
  image: Image;
  protected readonly findings: Findings;
  protected roots: readonly Root[];
  protected promises: number | undefined;

  constructor(findings: Findings, roots: readonly Root[], image: Image) {
    this.findings = findings;
    this.roots = roots;
    this.image = image;
    this.cost = image.size + findings.provenance.seal(image);
    this.promises = findings.promisesMade?.();
    this.requireConstants(SOMEBODY);
  }

  /** After a guard or a property. */
  read(culprit: Culprit, written: Written): void {
    this.judgeCall(culprit, written);
    this.requireConstants(culprit);
    const [change] = this.image.changes();
    this.cost += this.image.size / 4;
    if (!change) return;
    this.findings.breaches.report('impure', culprit, () => `changes ${placeOf(change, changeIn(change))}`);
    this.retake();
  }

  protected judgeCall(culprit: Culprit, written: Written): void {
    const { breaches, promisesMade } = this.findings;
    const slip = slipIn(written, this.roots[0]?.[1]);
    if (slip) breaches.report(slip[0], culprit, () => slip[1]);
    const before = this.promises;
    if ((this.promises = promisesMade?.()) !== before)
      breaches.report('deferral', culprit, () => 'leaves work for after its step, in a promise');
  }

  protected requireConstants(culprit: Culprit): void {
    const { breaches, provenance } = this.findings;
    const tampering = provenance.tampering(this.image);
    if (tampering) reportTampering(breaches, tampering.recent ? culprit : SOMEBODY, tampering);
  }

  protected retake(): void {
    this.image = new Image(this.roots);
    this.cost += this.image.size + this.findings.provenance.seal(this.image);
  }
}
