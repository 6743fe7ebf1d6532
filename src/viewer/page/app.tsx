import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { ClusterPane } from './cluster.tsx';
import { ContextPane } from './context.tsx';
import { Banner, Timeline, Toolbar } from './controls.tsx';
import { Help } from './help.tsx';
import { onKey } from './keys.ts';
import { NextPane, PropertiesPane } from './lists.tsx';
import { Remote } from './remote.ts';
import { SequencePane } from './sequence.tsx';
import { StatechartPane } from './statechart.tsx';

export function App(): JSX.Element {
  const [, redraw] = useState({});
  const remote = useMemo(() => new Remote(() => redraw({})), []);
  useEffect(() => {
    remote.followLink();
    addEventListener('popstate', () => remote.followLink());
    addEventListener('keydown', (event) => onKey(event, remote));
  }, [remote]);

  const { scene, error, busy } = remote;
  if (!scene) return <p class="waiting">{error ?? 'Opening the run…'}</p>;
  const props = { scene, remote };
  return (
    <div class="app" aria-busy={busy}>
      <Toolbar {...props} />
      <Timeline {...props} />
      <Banner {...props} />
      <main>
        <ClusterPane {...props} />
        <StatechartPane {...props} />
        <SequencePane {...props} />
        <div class="side">
          <NextPane {...props} />
          <PropertiesPane {...props} />
          <ContextPane {...props} />
        </div>
      </main>
      <Help {...props} />
    </div>
  );
}
