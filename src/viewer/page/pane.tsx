import type { ComponentChildren, JSX } from 'preact';
import type { Scene } from '../scene.ts';
import type { Remote } from './remote.ts';

export interface ViewProps {
  readonly scene: Scene;
  readonly remote: Remote;
}

interface PaneProps {
  readonly name: string;
  readonly title: string;
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}

/** Fills the window with one pane, or puts it back. */
export function enlarge(name: string | undefined): void {
  for (const pane of document.querySelectorAll('.pane'))
    pane.classList.toggle('large', pane.id === name && !pane.classList.contains('large'));
}

export function Pane({ name, title, tools, children }: PaneProps): JSX.Element {
  return (
    <section class="pane" id={name} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
        <button
          class="plain enlarge"
          aria-label={`Enlarge or restore: ${title}`}
          onClick={() => enlarge(name)}
        >
          ⤢
        </button>
      </header>
      {children}
    </section>
  );
}

export function More({ shown, total }: { shown: number; total: number }): JSX.Element | null {
  return total > shown ? <p class="faint">and {total - shown} more</p> : null;
}
