import { formatNumber } from '../reports/format.ts';
import type { Cell, Report, Section, Table } from '../reports/report.ts';
import { version } from '../version.ts';
import { type Claim, hasChangedVerdict } from './claim.ts';
import type { ExperimentOptions, Outcome } from './experiment.ts';

interface Reproduction {
  /** False if a verdict has changed in a run that enforces verdicts. */
  readonly ok: boolean;
  /** Each `id` is the experiment's and the claim's, as in `figure-2/utilization`. */
  readonly claims: readonly (Claim & { readonly paper: string; readonly changed: boolean })[];
  readonly report: Report;
}

/** Tolerances and reasons are written for the full run on the experiments' own workloads. */
function whyNotEnforced({ quick, trace }: ExperimentOptions): string | undefined {
  if (trace !== undefined) return 'a trace was substituted';
  return quick ? 'this is a quick run' : undefined;
}

function describeTolerance({ tolerance }: Claim): string {
  if ('test' in tolerance) return tolerance.test;
  if ('relative' in tolerance) return `±${formatNumber(tolerance.relative * 100)}% of published`;
  if ('absolute' in tolerance) return `±${formatNumber(tolerance.absolute)}`;
  const [low, high] = tolerance.between;
  if (high === Infinity) return `at least ${formatNumber(low)}`;
  if (low === -Infinity) return `at most ${formatNumber(high)}`;
  return `${formatNumber(low)} to ${formatNumber(high)}`;
}

function claimRow(claim: Claim, enforced: boolean): Cell[] {
  const { statement, unit, published, measured, interval, verdict, calibration } = claim;
  const marks = [
    ...(calibration ? ['calibration'] : []),
    ...(enforced && hasChangedVerdict(claim) ? ['CHANGED'] : []),
  ];
  return [
    unit ? `${statement} (${unit})` : statement,
    published,
    typeof measured === 'number' && interval ? { mean: measured, ...interval } : measured,
    describeTolerance(claim),
    marks.length > 0 ? `${verdict} (${marks.join(', ')})` : verdict,
  ];
}

function claimTables(claims: readonly Claim[], enforced: boolean): Table[] {
  const explained = claims.flatMap(({ statement, reason }) => (reason ? [[statement, reason]] : []));
  const tables: Table[] = [
    {
      columns: ['Claim', 'Published', 'Measured', 'Tolerance', 'Verdict'],
      rows: claims.map((claim) => claimRow(claim, enforced)),
    },
    { columns: ['Claim', 'Known reason for differing'], rows: explained },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

function experimentSection(outcome: Outcome, enforced: boolean): Section {
  const { paper, id, title, workload, text = '', claims, tables = [], plots = [] } = outcome;
  return {
    title: `${paper} ${id}: ${title}`,
    text: `Workload: ${workload}\n\n${text}`.trim(),
    tables: [...claimTables(claims, enforced), ...tables],
    plots,
  };
}

function summarySection(claims: Reproduction['claims'], excuse: string | undefined): Section {
  const rows = [...new Set(claims.map(({ paper }) => paper))].map((paper) => {
    const own = claims.filter((claim) => claim.paper === paper);
    const agreeing = own.filter(({ verdict }) => verdict === 'agrees');
    const calibrations = agreeing.filter(({ calibration }) => calibration).length;
    return [paper, own.length, agreeing.length - calibrations, calibrations, own.length - agreeing.length];
  });
  const changes = claims
    .filter(({ changed }) => changed)
    .map(({ paper, id, reason }) =>
      reason
        ? `CHANGED: ${paper} ${id} agrees, although a reason for differing is recorded.`
        : `CHANGED: ${paper} ${id} differs, and no reason is recorded.`,
    );
  return {
    title: 'Summary',
    text: excuse
      ? `Verdicts are shown but not enforced, because ${excuse}.`
      : changes.join('\n\n') || 'No verdict has changed: every claim agrees, or differs for a stated reason.',
    tables: [
      {
        columns: ['Paper', 'Claims', 'Agree', 'Agree by calibration', 'Differ'],
        rows,
        note: 'A calibration follows directly from input constants, and is not a finding.',
      },
    ],
  };
}

/** Judges the outcomes of experiments that ran with `options`, and sets them out as a report. */
export function judgeOutcomes(outcomes: readonly Outcome[], options: ExperimentOptions): Reproduction {
  const claims = outcomes.flatMap(({ paper, id, claims }) =>
    claims.map((claim) => ({ paper, ...claim, id: `${id}/${claim.id}`, changed: hasChangedVerdict(claim) })),
  );
  const excuse = whyNotEnforced(options);
  const enforced = excuse === undefined;
  const { seed, ...parameters } = options;
  const papers = [...new Set(outcomes.map(({ paper }) => paper))];
  return {
    ok: !enforced || !claims.some(({ changed }) => changed),
    claims,
    report: {
      title: 'Published and measured results',
      provenance: { version, seed, parameters: { papers, ...parameters } },
      sections: [
        ...outcomes.map((outcome) => experimentSection(outcome, enforced)),
        ...(claims.length > 0 ? [summarySection(claims, excuse)] : []),
      ],
    },
  };
}
