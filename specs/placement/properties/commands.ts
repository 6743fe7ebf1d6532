/** Each command that is typed leads to the request that the manual gives for it, and nothing else does. */
import { toRequest, type Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { processorOf } from './processors.ts';
import { destinationOn } from './rules.ts';
import type { Command, Sight } from './sight.ts';

const toConsult = (pid: number): string => `ask where process ${pid} should go`;

/** Only the stepper can type one that is not. */
function isWellFormed({ type, ...fields }: Command, hosts: readonly string[]): boolean {
  const { pid, ...others } = fields as Record<string, unknown>;
  const isMachine = ([field, host]: [string, unknown]): boolean =>
    type === 'migrate' && (field === 'from' || field === 'to') && hosts.includes(host as string);
  return (
    (type === 'dehog' ? pid === undefined : Number.isInteger(pid)) && Object.entries(others).every(isMachine)
  );
}

function deedAfter({ to: host, event, sent }: Sight, audit: Audit): string | undefined {
  const request = (desk: string, pid: number, to: string): string =>
    toRequest(desk, { pid, to, typedOn: host });
  if (event.type === 'advice') {
    const target = destinationOn(event, audit.rules, 'shell', sent.length > 0);
    return target && request(`${host}.migrate`, event.tag, target);
  }
  if (
    event.type !== 'move' &&
    event.type !== 'dehog' &&
    event.type !== 'checkpoint' &&
    event.type !== 'migrate'
  )
    return undefined;
  if (!isWellFormed(event, audit.rules.hosts)) return undefined;
  switch (event.type) {
    case 'move':
      return toConsult(event.pid);
    case 'checkpoint':
      return request(`${host}.checkpoint`, event.pid, host);
    case 'migrate':
      return request(`${event.from ?? host}.migrate`, event.pid, event.to ?? host);
    case 'dehog': {
      const oldest = [...processorOf(audit, host).tasks.keys()].find(
        (pid) => !audit.ledger.lives.get(pid)?.tie,
      );
      return oldest === undefined ? undefined : toConsult(oldest);
    }
  }
}

export function judgeCommands(sight: Sight, audit: Audit): void {
  const { purpose, to: shell, event, sent } = sight;
  const { rules, duties } = audit;
  if (!rules.hosts.includes(shell)) return;
  const deed = deedAfter(sight, audit);
  if (deed) duties.impose(shell, 'command', deed, conduct.commands);
  else if (purpose === 'message' && event.type !== 'busiest') audit.declines.push({ by: shell });
  for (const { to, event: ask } of sent) {
    if (ask.type === 'consult') duties.discharge(shell, 'command', toConsult(ask.tag), conduct.commands);
    if (ask.type === 'request') duties.discharge(shell, 'command', toRequest(to, ask), conduct.commands);
  }
}
