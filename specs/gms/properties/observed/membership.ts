/** Views, as the masters' probes and the nodes' holdings show them. */
import type { View } from '../../../../actors/gms/view.ts';
import type { Address } from '../../../../src/index.ts';
import { homeOf, isFile } from '../pages.ts';
import type { MasterRecord, Round } from './ledger.ts';
import { abandonTrial } from './lru-share.ts';
import { stirAll, viewsAreRight } from './quiet.ts';
import { judgeAnnounced } from './results.ts';
import { followLoan } from './serving.ts';
import { sentOf, type EventOf, type Seen, type Sight, type Visit } from './sight.ts';

/** A node shows that it has entered a view by sending its holdings. */
export function enterView({ sight, host, record, profile }: Visit, view: View): void {
  const { peers } = sight;
  if (view.id <= (record.view?.id ?? -1) || view.boots[profile.peer] !== record.boot)
    sight.refute('views', `${host} entered view ${view.id}, which is out of date`);
  for (const page of record.global.keys()) {
    const owner = peers.indexOf(homeOf(peers, page));
    if (!isFile(peers, page) && view.boots[owner] !== record.view?.boots[owner]) record.global.delete(page);
  }
  for (const frame of record.leaving.values()) if (frame.stage === 'asking') frame.stage = 'refused';
  for (const loan of record.loans.values()) loan.confirmed = false;
  Object.assign(record, { view, awaited: [...view.members], epoch: undefined });
  stirAll(sight);
  abandonTrial(sight);
}

export function hearHoldings(visit: Visit, { view, copies }: EventOf<'holdings'>): void {
  const { seen, record } = visit;
  const { loans } = record;
  if (view.id !== record.view?.id || !record.awaited.includes(seen.from)) return;
  record.awaited = record.awaited.filter((member) => member !== seen.from);
  for (const copy of copies) {
    const loan = loans.get(copy.page);
    if (loan?.ticket === copy.ticket) loan.confirmed = true;
    followLoan(visit, copy, seen.from);
  }
  if (record.awaited.length === 0)
    for (const [page, { confirmed }] of loans) if (!confirmed) loans.delete(page);
}

function openRound(sight: Sight, seen: Seen, host: Address, { weight }: MasterRecord): Round {
  const { ledger, reliable, peers } = sight;
  const isTroubled = [...ledger.masters.values()].some(({ troubled }) => troubled);
  return {
    answers: new Map([[host, { boot: ledger.nodes.get(host)?.boot ?? 0, weight, view: -1 }]]),
    steady: peers.filter((peer) => reliable && ledger.nodes.get(peer)?.up),
    // A round that no timer began may be answered by what is left of the last.
    needless: reliable && seen.purpose === 'timer' && !isTroubled && viewsAreRight(sight),
  };
}

function wrongView(
  { peers, ledger, world }: Sight,
  { answers, steady, needless }: Round,
  view: View,
): string | undefined {
  // In a timed run an answer can be late, which makes a partition of a delay.
  if (!world.inFlight.some(({ event }) => event.type === 'probe' || event.type === 'alive')) {
    if (needless) return 'though nothing has changed';
    const left = steady.find((peer) => !view.members.includes(peer));
    if (left !== undefined) return `without ${left}, which is up`;
  }
  const wrong = peers.find(
    (peer, index) =>
      view.members.includes(peer) !== answers.has(peer) ||
      view.boots[index] !== (answers.get(peer)?.boot ?? -1),
  );
  if (wrong !== undefined) return `that does not agree with the answer of ${wrong}`;
  if (answers.get(view.initiator)?.weight !== Math.max(...[...answers.values()].map(({ weight }) => weight)))
    return `whose initiator, ${view.initiator}, had not the largest weight`;
  if ([...answers.values()].some((answer) => answer.view >= view.id))
    return 'that is no later than one that it was told of';
  return ledger.viewIds.has(view.id) ? `with the id ${view.id}, which an earlier view had` : undefined;
}

export function watchMaster(sight: Sight, seen: Seen, host: Address): void {
  const { masters, viewIds } = sight.ledger;
  const { event } = seen;
  if (seen.purpose === 'start')
    masters.set(host, { claim: undefined, troubled: false, weight: 0, round: undefined });
  if (seen.purpose === 'stop') {
    masters.delete(host);
    for (const { round } of masters.values())
      if (round) round.steady = round.steady.filter((peer) => peer !== host);
  }
  const master = masters.get(host);
  if (!master) return;
  judgeAnnounced(sight, seen, 'views', 'view');
  const [probe, answer, view] = [sentOf(seen, 'probe'), sentOf(seen, 'alive'), sentOf(seen, 'view')?.view];
  if (event.type === 'trouble') {
    master.troubled = true;
    stirAll(sight);
  }
  if (sentOf(seen, 'adopt')) master.troubled = false;
  if (event.type === 'alive') master.round?.answers.set(sight.peers[event.peer] ?? '', event);
  if (answer && answer.weight !== master.weight)
    sight.refute('views', `${seen.to} gave ${answer.weight} as its node's weight, which is ${master.weight}`);
  if (answer && event.type === 'probe' && master.claim) {
    const outranks = sight.peers.indexOf(host) < event.peer;
    if (event.leading ? master.claim === 'leading' && outranks : master.claim === 'leading' || outranks)
      sight.refute('views', `${seen.to} gave way to ${seen.from}, which it should overrule`);
  }
  if (answer || event.type === 'overruled') master.claim = undefined;
  if (probe) {
    master.claim = probe.leading ? 'leading' : 'campaigning';
    master.round = openRound(sight, seen, host, master);
  }
  // A master without peers sends no probe.
  if (!view || !master.round) return;
  const wrong = wrongView(sight, master.round, view);
  if (wrong) sight.refute('views', `${seen.to} issued a view ${wrong}`);
  viewIds.add(view.id);
}
