import type { JSX } from 'preact';
import { type ContextRow, PAGE_ENTRIES } from '../../stepper/context-tree.ts';
import { More, Pane, type ViewProps } from './pane.tsx';

export function ContextPane({ scene, remote }: ViewProps): JSX.Element | null {
  if (!scene.actor) return null;
  const { name, context, changes } = scene.actor;
  const turnTo = (path: string, offset: number | undefined): void => {
    const others = (remote.request.open ?? []).filter(([other]) => other !== path);
    remote.set({ open: offset === undefined ? others : [...others, [path, offset]] });
  };
  const isChanged = (path: string): boolean =>
    changes.items.some(
      (change) => change.path.startsWith(path) && /^([.[]|$)/.test(change.path.slice(path.length)),
    );
  const pages = ({ path, size = 0, offset = 0 }: ContextRow): JSX.Element => (
    <span class="faint">
      {offset + 1}–{Math.min(size, offset + PAGE_ENTRIES)} of {size}
      {offset > 0 && (
        <button class="plain" onClick={() => turnTo(path, Math.max(0, offset - PAGE_ENTRIES))}>
          ‹ earlier
        </button>
      )}
      {offset + PAGE_ENTRIES < size && (
        <button class="plain" onClick={() => turnTo(path, offset + PAGE_ENTRIES)}>
          later ›
        </button>
      )}
    </span>
  );
  return (
    <Pane name="context" title={`Context of ${name}`}>
      <div class="scroll data">
        <h3>{changes.total > 0 ? 'This step changed' : 'This step changed nothing here'}</h3>
        <ul class="changes">
          {changes.items.map(({ path, kind, before, after }) => (
            <li>
              <b>{path || 'context'}</b> {(kind === 'removed' || kind === 'changed') && <del>{before}</del>}
              {kind === 'changed' && ' → '}
              {(kind === 'added' || kind === 'changed') && <ins>{after}</ins>}
              {kind !== 'changed' && <i class="faint"> {kind}</i>}
            </li>
          ))}
        </ul>
        <More shown={changes.items.length} total={changes.total} />
        <h3>Now</h3>
        {context.map((row) => {
          const { path, depth, key, text, size, offset } = row;
          const isOpen = offset !== undefined;
          return (
            <div
              key={path}
              class={isChanged(path) ? 'entry changed' : 'entry'}
              style={{ paddingLeft: `${depth * 12}px` }}
              title={text}
            >
              {size === undefined ? (
                <b class="leaf">{key}</b>
              ) : (
                <button
                  class="plain"
                  aria-expanded={isOpen}
                  onClick={() => turnTo(path, isOpen ? undefined : 0)}
                >
                  {isOpen ? '▾' : '▸'} <b>{key}</b>
                </button>
              )}{' '}
              {isOpen ? pages(row) : text}
            </div>
          );
        })}
      </div>
    </Pane>
  );
}
