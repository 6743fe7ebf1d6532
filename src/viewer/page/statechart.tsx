import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { flatten, type Statechart } from '../../stepper/statechart.ts';
import type { ActorScene } from '../scene.ts';
import { folded, pathOfInterest } from './chart-focus.ts';
import { type ChartLayout, layOutChart, type Line } from './chart-layout.ts';
import { arrowHead, between, centreOf, largest, type Point, scaleOf, type Size } from './geometry.ts';
import { Pane, type ViewProps } from './pane.tsx';
import { useSize } from './size.ts';

/** Below this the text cannot be read, so a larger chart scrolls to its active state instead. */
const SMALLEST_SCALE = 0.64;
const COMFORTABLE_SCALE = 0.72;
const LARGEST_SCALE = 1.4;

function curveThrough(points: readonly Point[]): string {
  return points
    .map((point, index) => {
      const next = points[index + 1];
      if (index === 0 || !next) return `${index === 0 ? 'M' : 'L'}${point.x},${point.y}`;
      const end = between(point, next, 0.5);
      return `Q${point.x},${point.y} ${end.x},${end.y}`;
    })
    .join(' ');
}

/** The most that can be read at once: a whole state, then one with its idle parts folded, then a state within. */
function choosePart(candidates: readonly Statechart[], active: readonly string[], room: Size): ChartLayout {
  const tried: ChartLayout[] = [];
  for (const part of candidates.flatMap((state) => [state, folded(state, active)])) {
    const layout = layOutChart(part, room);
    if (scaleOf(layout, room) >= COMFORTABLE_SCALE) return layout;
    tried.push(layout);
  }
  return largest(tried, room);
}

function Chart({ actor }: { actor: ActorScene }): JSX.Element {
  const { chart, active, taken } = actor;
  const [room, ref] = useSize();
  const [pinned, pin] = useState<string | undefined>(undefined);
  const drawing = useRef<SVGSVGElement>(null);
  const parts = flatten(chart).filter((state) => state.states.length > 0);
  const path = pathOfInterest(actor);
  const chosen = parts.find(({ id }) => id === pinned);
  const inner = { width: room.width - 16, height: room.height - 16 };
  const { width, height, states, arrows } = chosen
    ? layOutChart(chosen, inner)
    : choosePart(path.slice(0, Math.max(1, path.length - 1)), active, inner);
  const scale = Math.max(SMALLEST_SCALE, Math.min(LARGEST_SCALE, scaleOf({ width, height }, inner)));
  useLayoutEffect(() => {
    const leaf = states.findLast(({ state }) => path.some(({ id }) => id === state.id));
    if (!leaf) return;
    const { x, y } = centreOf(leaf);
    drawing.current?.parentElement?.scrollTo(x * scale - room.width / 2, y * scale - room.height / 2);
  }, [actor, room, pinned]);

  const wasTaken = ({ transitions }: Line): boolean => transitions.some(({ name }) => taken.includes(name));
  const write = (line: Line & Point, anchor: 'start' | 'middle'): JSX.Element => (
    <text
      class={`${anchor === 'middle' ? 'halo ' : ''}${wasTaken(line) ? 'taken' : line.transitions.length > 0 ? 'faint' : 'invoke'}`}
      x={line.x}
      y={line.y + 3}
      font-size={11}
      text-anchor={anchor}
    >
      <title>
        {line.transitions
          .map(({ label, actions }) => [label, actions.join(', ')].filter(Boolean).join(' / '))
          .join('\n') || line.text}
      </title>
      {line.text}
    </text>
  );
  const tab = ({ id, key, type, states: children }: Statechart): JSX.Element => {
    const current = type === 'parallel' ? undefined : children.find((child) => active.includes(child.id));
    return (
      <button
        class="plain"
        aria-pressed={id === states[0]?.state.id}
        title={id === pinned ? 'Follow the step again' : 'Keep this part in view'}
        onClick={() => pin(id === pinned ? undefined : id)}
      >
        {key}
        {current && <b> {current.key}</b>}
      </button>
    );
  };
  return (
    <>
      {parts.length > 1 && (
        <nav class="parts" aria-label="Parts of the statechart">
          {parts.map(tab)}
        </nav>
      )}
      <div class="canvas scrolling" ref={ref}>
        <svg
          ref={drawing}
          role="img"
          aria-label={`Statechart, in ${actor.state}`}
          width={width * scale + 4}
          height={height * scale + 4}
          viewBox={`-2 -2 ${width + 4} ${height + 4}`}
        >
          {states.map(({ state, isRegion, lines, ...box }) => (
            <g
              class={[
                'state',
                state.states.length > 0 ? 'outer' : 'inner',
                isRegion && 'region',
                active.includes(state.id) && 'active',
              ]
                .filter(Boolean)
                .join(' ')}
              data-state={state.id}
            >
              <rect {...box} rx={8} />
              {state.type === 'final' && (
                <rect x={box.x + 3} y={box.y + 3} width={box.width - 6} height={box.height - 6} rx={5} />
              )}
              <text x={box.x + 10} y={box.y + 17.5} font-size={13} font-weight={600}>
                {state.type === 'history' ? `${state.key} (H)` : state.key}
              </text>
              {lines.map((line) => write(line, 'start'))}
            </g>
          ))}
          {arrows.map(({ points, lines }) => {
            const [start, before, tip] = [points[0], points.at(-2), points.at(-1)];
            return (
              <g class={lines.some(wasTaken) ? 'transition taken' : 'transition'}>
                {lines.length === 0 && start && <circle cx={start.x} cy={start.y} r={4} />}
                <path d={curveThrough(points)} />
                {before && tip && <polygon points={arrowHead(before, tip, 7)} />}
              </g>
            );
          })}
          {arrows.flatMap(({ lines }) => lines.map((line) => write(line, 'middle')))}
        </svg>
      </div>
    </>
  );
}

export function StatechartPane({ scene, remote }: ViewProps): JSX.Element | null {
  const { actor, family, reached } = scene;
  if (!actor) return null;
  const labelOf = (address: string): string => {
    const { name = address, depth = 0 } = family.find((member) => member.address === address) ?? {};
    return depth > 0 ? name.slice(name.lastIndexOf('/') + 1) : name;
  };
  const tools = (
    <>
      <select
        aria-label="Actor"
        value={remote.request.actor ?? ''}
        onChange={({ currentTarget }) => {
          remote.set({ actor: currentTarget.value || undefined });
          currentTarget.blur();
        }}
      >
        <option value="">follow the step</option>
        {family.map(({ address, name, depth }) => (
          <option key={address} value={address}>
            {'\u00a0\u00a0'.repeat(depth) + name}
          </option>
        ))}
        {actor.absent !== undefined && (
          <option key={actor.absent} value={actor.absent}>
            {actor.absent}
          </option>
        )}
      </select>
      {reached
        .filter((address) => address !== actor.address)
        .slice(0, 3)
        .map((address) => (
          <button
            class="plain"
            title={`This step reached ${address} too`}
            onClick={() => remote.set({ actor: address })}
          >
            {labelOf(address)}
          </button>
        ))}
      <button class="plain" onClick={() => remote.download('statechart')}>
        Mermaid
      </button>
    </>
  );
  return (
    <Pane
      name="statechart"
      title={`Statechart of ${actor.name}${actor.active.length > 0 ? '' : ', which is down'}`}
      tools={tools}
    >
      {actor.absent !== undefined && (
        <p class="absent" role="status">
          {actor.absent} does not run at this step.
        </p>
      )}
      <Chart actor={actor} />
    </Pane>
  );
}
