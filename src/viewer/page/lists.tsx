import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PropertyStatus } from '../../stepper/status.ts';
import { quoted } from '../../stepper/words.ts';
import { More, Pane, type ViewProps } from './pane.tsx';

const SIGNS: Record<PropertyStatus['status'], string> = {
  violated: '✗',
  'violated earlier': '!',
  holds: '✓',
  met: '●',
  unmet: '○',
};
const ORDER = Object.keys(SIGNS).slice(0, 3);

function Faults({ scene, remote }: ViewProps): JSX.Element {
  const [picked, pick] = useState<string | undefined>(undefined);
  const host = scene.hosts.find(({ name }) => name === picked) ?? scene.hosts[0];
  if (!host) return <></>;
  const { name, up } = host;
  const fault = (text: string, command: string): JSX.Element => (
    <button title={command} onClick={() => remote.perform(command)}>
      {text}
    </button>
  );
  return (
    <div class="faults">
      <select aria-label="Host" value={name} onChange={({ currentTarget }) => pick(currentTarget.value)}>
        {scene.hosts.map((option) => (
          <option value={option.name}>{option.name}</option>
        ))}
      </select>
      {up ? fault('Crash', `crash ${quoted(name)}`) : fault('Restart', `restart ${quoted(name)}`)}
      {fault('Partition', `partition ${quoted(name)} all`)}
      {fault('Repair', 'repair')}
    </div>
  );
}

export function NextPane({ scene, remote }: ViewProps): JSX.Element {
  const { items, total } = scene.options;
  return (
    <Pane name="next" title="Choose what happens next">
      <div class="scroll">
        {total === 0 && <p class="faint">Nothing is pending.</p>}
        <ul>
          {items.map(({ kind, command, route, label, due }, index) => (
            <li key={command} class={kind === 'hardware' || kind === 'waiting' ? 'faint' : ''}>
              <button
                class="plain pick"
                title={`${route}: ${label} (${due})\n${command}`}
                onClick={() => remote.perform(command)}
              >
                <kbd>{index < 9 ? index + 1 : ''}</kbd>
                <span class="what">
                  <b>{route}</b> {label}
                </span>
                {kind !== 'message' && <span class="faint due">{due}</span>}
              </button>
              {(kind === 'message' || kind === 'waiting') &&
                (['drop', 'duplicate'] as const).map((verb) => (
                  <button
                    class="plain"
                    title={`${verb} it`}
                    aria-label={`${verb} ${route}`}
                    onClick={() => remote.perform(command.replace('deliver', verb))}
                  >
                    {verb === 'drop' ? '✕' : '×2'}
                  </button>
                ))}
            </li>
          ))}
        </ul>
        <More shown={items.length} total={total} />
      </div>
      <Faults scene={scene} remote={remote} />
    </Pane>
  );
}

export function PropertiesPane({ scene }: ViewProps): JSX.Element {
  const rank = ({ status }: PropertyStatus): number =>
    ORDER.includes(status) ? ORDER.indexOf(status) : ORDER.length;
  const invariants = scene.properties.filter(({ status }) => ORDER.includes(status));
  const holding = invariants.filter(({ status }) => status !== 'violated').length;
  const tally = invariants.length > 0 && (
    <span class="faint">
      {holding} of {invariants.length} hold
    </span>
  );
  return (
    <Pane name="properties" title="Invariants and goals" tools={tally}>
      <ul class="scroll">
        {scene.properties.length === 0 && (
          <li class="faint">
            This run checks none. Specs have them (--spec), and some scenarios take --invariants.
          </li>
        )}
        {scene.properties
          .toSorted((a, b) => rank(a) - rank(b))
          .map(({ name, kind, status, reason }) => (
            <li data-status={status} title={`${kind}: ${status}${reason ? `, ${reason}` : ''}`}>
              <span class="sign" role="img" aria-label={status}>
                {SIGNS[status]}
              </span>
              <span>
                {name}
                {status.startsWith('violated') && <small>{reason}</small>}
              </span>
            </li>
          ))}
      </ul>
    </Pane>
  );
}
