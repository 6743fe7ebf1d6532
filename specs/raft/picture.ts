import type { AnyEventObject } from 'xstate';
import { membersOf } from '../../actors/raft/context.ts';
import type { Command, RaftEvent } from '../../actors/raft/messages.ts';
import { server } from '../../actors/raft/server.ts';
import type { Panel, Picture, PictureCell, Tone, World } from '../../src/index.ts';

/** Of a longer log, only the end is drawn. */
const MOST_ENTRIES = 12;
const termTones: readonly Tone[] = ['blue', 'orange', 'purple', 'green', 'red'];

function nameOf(command: Command): string {
  if (command.type === 'nothing') return 'no-op';
  return command.type === 'call' ? command.call.type : command.members.join('').replaceAll('s', '');
}

function serverPanel(world: World, address: string): Panel {
  const view = world.actor(address, server);
  const { log, commitIndex, term, votedFor } = view.context;
  const from = Math.max(0, log.length - MOST_ENTRIES);
  const cells = log.slice(from).map((entry): PictureCell => ({
    tone: termTones[(entry.term - 1) % termTones.length] ?? 'grey',
    label: `t${entry.term}`,
    detail: nameOf(entry.command),
  }));
  const role = view.state.replace(/\..*/, '');
  return {
    host: view.host,
    badges: [
      {
        label: membersOf(view.context).includes(address) ? role : `${role}, no member`,
        ...(role === 'leader' && { tone: 'green' }),
      },
      { label: `term ${term}${votedFor === undefined ? '' : `, for ${votedFor}`}` },
    ],
    groups: [
      {
        label: `log${from > 0 ? ` from ${from + 1}` : ''}: ${commitIndex} of ${log.length} committed`,
        cells,
      },
    ],
  };
}

export function picture(world: World): Picture {
  const servers = new Set(world.all(server).map(({ address }) => address));
  return {
    panels: world.actors.map(({ address, host, state }) =>
      servers.has(address) ? serverPanel(world, address) : { host, badges: [{ label: state }] },
    ),
    caption: 'Each entry has the colour and number of the term in which it was made.',
  };
}

export function describe(given: AnyEventObject): string | undefined {
  const event = given as RaftEvent;
  switch (event.type) {
    case 'requestVote':
      return `requestVote in term ${event.term}, with a log to ${event.lastIndex} (t${event.lastTerm})`;
    case 'vote':
      return `vote ${event.granted ? 'granted' : 'denied'} in term ${event.term}`;
    case 'append': {
      const entries = event.entries.map(({ term, command }) => `t${term} ${nameOf(command)}`).join(', ');
      return `append in term ${event.term}: [${entries}] after ${event.previousIndex} (t${event.previousTerm}), commit ${event.commitIndex}`;
    }
    case 'appended':
      return `appended in term ${event.term}, up to ${event.index}`;
    case 'refused':
      return `refused in term ${event.term}, try after ${event.index}`;
    case 'request': {
      const { type, ...values } = event.call;
      return [`request ${event.id}: ${type}`, ...Object.values(values)].join(' ');
    }
    default:
      return undefined;
  }
}
