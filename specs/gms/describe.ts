import type { AnyEventObject } from 'xstate';
import type { GmsMessage } from '../../actors/gms/messages.ts';
import { pageName } from '../../actors/gms/pages.ts';
import { formatMicros, type Address } from '../../src/index.ts';

/** Labels a message with what a reader of a diagram needs, and without tickets and sequence numbers. */
export function describeMessage(peers: readonly Address[], event: AnyEventObject): string | undefined {
  if (event.type.startsWith('disk') && 'tag' in event)
    return `${event.type} ${pageName(peers, Number(event.tag))}`;
  const message = event as GmsMessage;
  switch (message.type) {
    case 'epoch': {
      const { number, weights, minAge } = message.epoch;
      const shown = weights.length <= 8 ? `weights ${weights.join('/')}, ` : '';
      return `epoch ${number}: ${shown}MinAge ${formatMicros(minAge)}`;
    }
    case 'appoint':
      return `appoint for epoch ${message.epoch.number}`;
    case 'gather':
    case 'replaced':
    case 'inaccurate':
      return `${message.type} (epoch ${message.number})`;
    case 'summary':
      return `summary: ${message.summary.idlePages} idle`;
    case 'view':
    case 'adopt':
    case 'convene':
    case 'holdings': {
      const { id, members } = message.view;
      return `${message.type} ${id}: ${members.length <= 8 ? members.join(' ') : `${members.length} members`}`;
    }
    case 'probe':
      return message.leading ? 'probe' : 'probe, as a candidate';
    case 'alive':
      return 'alive';
    default:
      if (!('page' in message)) return undefined;
      return [
        `${message.type} ${pageName(peers, message.page)}`,
        ...('version' in message ? [`v${message.version}`] : []),
        ...('target' in message ? [`to ${message.target ?? 'nowhere'}`] : []),
        ...('holder' in message ? [`to ${message.holder}`] : []),
      ].join(' ');
  }
}
