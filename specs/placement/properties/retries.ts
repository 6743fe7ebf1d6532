/** Processes, dumps and reads go one at a time, and again after 5 s and then more seldom, until they are answered. */
import type { Address } from '../../../src/index.ts';
import type { Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { answerMicros } from './rules.ts';
import { entryOf, hostOf, roleOf, type Seen, type Sight } from './sight.ts';

interface Line {
  /** How many processes `on` has for this peer. */
  backlog: number;
  unanswered: { readonly label: string; readonly sinceMicros: number } | undefined;
}
/** By sender, and then by the host of its peer. */
export type Lines = Map<Address, Map<string, Line>>;

const claim = conduct.retries;
const serverMicrosPerMachine = 510e3;
/** After a silence of this many first waits, the waits must have grown. */
const longSilence = 16;
const toSend = (peer: string): string => `send to ${peer}`;

/** What a request and its answer have in common. */
function labelOf(event: Seen): string | undefined {
  if ('serial' in event) return `parcel ${event.serial}`;
  return 'number' in event ? `dump ${event.number} of process ${event.pid}` : undefined;
}

function judgeAnswer({ from, to, event, sent }: Sight, audit: Audit): void {
  const answers = sent.some(
    ({ to: asker, event: answer }) =>
      asker === from && 'host' in answer && answer.host === hostOf(to) && labelOf(answer) === labelOf(event),
  );
  if (!answers) audit.refute(claim, `${to} does not answer the ${event.type} of ${from}`);
}

function transmit(line: Line, sender: Address, peer: string, label: string, audit: Audit): void {
  const { duties, world, rules } = audit;
  if (line.unanswered && line.unanswered.label !== label) {
    audit.refute(claim, `${sender} goes on to ${label}, and ${line.unanswered.label} has no answer`);
    line.unanswered = undefined;
  } else if (line.unanswered || peer !== 'server') duties.discharge(sender, peer, toSend(peer), claim);
  line.unanswered ??= { label, sinceMicros: world.now };
  const silenceMicros = world.now - line.unanswered.sinceMicros;
  const firstMicros = Math.max(answerMicros, peer === 'server' ? rules.machines * serverMicrosPerMachine : 0);
  duties.impose(sender, peer, toSend(peer), claim, {
    soonestMicros: firstMicros + (silenceMicros > longSilence * firstMicros ? 1e6 : 0),
    latestMicros: Math.max(firstMicros, silenceMicros / 2),
  });
}

export function judgeRetries(lines: Lines, sight: Sight, audit: Audit): void {
  const { purpose, from, to: sender, event, sent } = sight;
  const role = roleOf(sender);
  if (event.type === 'connect' || event.type === 'execute') return judgeAnswer(sight, audit);
  if (role !== 'on' && role !== 'migrate' && role !== 'checkpoint' && role !== 'restart') return;
  if (purpose === 'stop' && role !== 'on') return void lines.delete(sender);
  const { duties } = audit;
  const peers = entryOf(lines, sender, () => new Map<string, Line>());
  const lineTo = (peer: string): Line => entryOf(peers, peer, () => ({ backlog: 0, unanswered: undefined }));
  const sendNow = (peer: string): void => duties.impose(sender, peer, toSend(peer), claim);

  if (purpose === 'start') for (const [peer, { backlog }] of peers) if (backlog > 0) sendNow(peer);
  if (event.type === 'post' && ++lineTo(event.to).backlog === 1) sendNow(event.to);
  const answered = peers.get(hostOf(from));
  if (answered?.unanswered && answered.unanswered.label === labelOf(event)) {
    answered.unanswered = undefined;
    duties.lift(sender, hostOf(from));
    if (role === 'on' && --answered.backlog > 0) sendNow(hostOf(from));
  }
  for (const { to, event: request } of sent) {
    const label = labelOf(request);
    if (label) transmit(lineTo(hostOf(to)), sender, hostOf(to), label, audit);
  }
}
