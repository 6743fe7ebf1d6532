/** A reference model of placement and migration, which goes by the workload and the messages, and believes no note. */
import type { Property } from '../../../src/index.ts';
import { observerOfActors } from '../../reference-model.ts';
import { judgeAdvice, type Advising } from './advice.ts';
import { judgeArrivals } from './arrivals.ts';
import type { Audit } from './audit.ts';
import { judgeBalancing, type Balancing } from './balancing.ts';
import { judgeBroadcasts, type Broadcasts } from './broadcasts.ts';
import { conduct, safety, type Claim } from './claims.ts';
import { judgeCommands } from './commands.ts';
import { judgeDeclines } from './declines.ts';
import { Duties, type Duty } from './duties.ts';
import { emptyLedger, keepLedger, type Ledger } from './ledger.ts';
import { judgeMigrations, type Desks } from './migrations.ts';
import { judgeMilestones, type Milestones } from './milestones.ts';
import { judgePlacing, type Placing } from './placing.ts';
import { followProcessors } from './processors.ts';
import { judgeRestarts, type Reads } from './restarts.ts';
import { judgeDeclinesCounted, judgeResults, type Results } from './results.ts';
import { judgeRetries, type Lines } from './retries.ts';
import { rulesOf, type Settings } from './rules.ts';
import type { Seen, Sight } from './sight.ts';
import { judgeStorage, type Storage } from './storage.ts';
import { noTies } from './ties.ts';

export { withAudits } from './auditor.ts';
export { coverage } from './coverage.ts';
export { allFinish } from './liveness.ts';
export type { Decider } from './rules.ts';

export const invariants = observerOfActors<Seen, Ledger, Claim>(
  Object.values(safety),
  (sights, world, ledger, refute) => {
    for (const sight of sights) keepLedger(ledger, sight, { world, refute });
  },
  emptyLedger(),
);

interface Memory extends Pick<Audit, 'ledger' | 'processors'> {
  readonly duties: Map<string, Duty>;
  readonly broadcasts: Broadcasts;
  readonly advice: Advising;
  readonly placing: Placing;
  readonly milestones: Milestones;
  readonly balancing: Balancing;
  readonly desks: Desks;
  readonly reads: Reads;
  readonly lines: Lines;
  readonly storage: Storage;
  readonly results: Results;
}

const emptyMemory = (): Memory => ({
  ledger: emptyLedger(),
  processors: new Map(),
  duties: new Map(),
  broadcasts: new Map(),
  advice: { tables: new Map(), ties: noTies() },
  placing: { unplaced: new Map(), deciding: new Map() },
  milestones: new Map(),
  balancing: new Map(),
  desks: new Map(),
  reads: new Map(),
  lines: new Map(),
  storage: { made: new Map(), stored: new Map(), unanswered: new Set(), transfers: [], diskQueue: 0 },
  results: { stays: new Map(), busy: new Map() },
});

/** The first three bring up to date what the others go by. */
function judge(memory: Memory, sight: Sight, audit: Audit): void {
  keepLedger(memory.ledger, sight, audit);
  followProcessors(sight, audit);
  judgeMilestones(memory.milestones, sight, audit);
  judgeArrivals(sight, audit);
  judgeBroadcasts(memory.broadcasts, sight, audit);
  judgeAdvice(memory.advice, sight, audit);
  judgePlacing(memory.placing, sight, audit);
  judgeBalancing(memory.balancing, memory.milestones, sight, audit);
  judgeCommands(sight, audit);
  judgeMigrations(memory.desks, sight, audit);
  judgeRestarts(memory.reads, sight, audit);
  judgeRetries(memory.lines, sight, audit);
  judgeStorage(memory.storage, sight, audit);
  judgeResults(memory.results, sight, audit);
}

/** The invariants, and the conduct of the daemons as well. */
export function auditedInvariants(settings: Settings): Property[] {
  const rules = rulesOf(settings);
  return observerOfActors<Seen, Memory, Claim>(
    [...Object.values(safety), ...Object.values(conduct)],
    (sights, world, memory, refute) => {
      const { ledger, processors } = memory;
      const duties = new Duties(memory.duties, { world, refute });
      const audit: Audit = { world, refute, rules, duties, declines: [], ledger, processors };
      for (const sight of sights) {
        if (sight.event.type === 'audit') duties.audit(sight.event.atMicros);
        else judge(memory, sight, audit);
      }
      // A crash stops its actors one by one, and each may leave another a duty.
      for (const { purpose, to } of sights) if (purpose === 'stop') duties.liftAll(to);
      duties.endStep();
      judgeDeclines(audit.declines, audit);
      judgeDeclinesCounted(sights, audit);
    },
    emptyMemory(),
  );
}
