import type { Breaches, Culprit } from './breaches.ts';
import { changeIn, Image, locate, placeOf, type Root } from './image.ts';
import type { Provenance, Tampering } from './provenance.ts';

export interface Findings {
  readonly breaches: Breaches;
  readonly provenance: Provenance;
}

export function describeTampering({ constant, change }: Tampering): string {
  const [path] = locate(change, changeIn(change));
  return `${placeOf(constant, path.startsWith('[') || path === '' ? path : `.${path}`)}, which is inside a constant()`;
}

/** Follows some data through the calls that may read or change it. */
export class Watch {
  /** How many values it has read. */
  cost: number;
  image: Image;
  protected readonly findings: Findings;
  protected roots: readonly Root[];

  constructor(findings: Findings, roots: readonly Root[], image: Image) {
    this.findings = findings;
    this.roots = roots;
    this.image = image;
    this.cost = image.size + findings.provenance.seal(image);
  }

  /** After a guard or a property. */
  read(culprit: Culprit): void {
    this.requireConstants(culprit);
    const [change] = this.image.changes();
    this.cost += this.image.size / 4;
    if (!change) return;
    this.findings.breaches.report('impure', culprit, () => `changes ${placeOf(change, changeIn(change))}`);
    this.retake();
  }

  protected requireConstants(culprit: Culprit): void {
    const { breaches, provenance } = this.findings;
    const tampering = provenance.tampering(this.image);
    if (tampering) breaches.report('constant', culprit, () => `changes ${describeTampering(tampering)}`);
  }

  protected retake(): void {
    this.image = new Image(this.roots);
    this.cost += this.image.size + this.findings.provenance.seal(this.image);
  }
}
