import type { JSX } from 'preact';
import type { Panel } from '../../kernel/picture.ts';
import type { Flight } from '../scene.ts';
import { arrange, clearOf, LARGEST_SCALE } from './cluster-layout.ts';
import {
  arrowHead,
  between,
  borderTowards,
  type Box,
  centreOf,
  fit,
  type Point,
  scaleOf,
  type Size,
  textWidth,
} from './geometry.ts';
import { Pane, type ViewProps } from './pane.tsx';
import { type Brood, type Drawing, drawPanel, GAUGE_TONE } from './panel.tsx';
import { useSize } from './size.ts';

const MOST_FULL_PANELS = 6;
const MOST_LABELLED_FLIGHTS = 8;

/** From border to border, moved to its own side so that a reply does not cover its request. */
function lineBetween(a: Box, b: Box, aside: number): [Point, Point] {
  const [from, to] = [centreOf(a), centreOf(b)];
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const shift = ({ x, y }: Point): Point => ({
    x: x + (aside * (to.y - from.y)) / length,
    y: y - (aside * (to.x - from.x)) / length,
  });
  return [borderTowards(a, shift(to), 2, shift(from)), borderTowards(b, shift(from), 3, shift(to))];
}

interface FlightsProps {
  readonly flights: readonly Flight[];
  readonly boxes: ReadonlyMap<string, Box>;
  readonly compact: boolean;
  /** Keeps labels readable where the picture is shrunk. */
  readonly zoom: number;
  readonly room: Size;
}

const POINTERS = '→↘↓↙←↖↑↗';

function Flights({ flights, boxes, compact, zoom, room }: FlightsProps): JSX.Element {
  const taken: Box[] = [];
  const many = compact || flights.length > MOST_LABELLED_FLIGHTS;
  const lines: JSX.Element[] = [];
  const labels = flights.map(({ from, to, label, status, progress }) => {
    const [a, b] = [boxes.get(from), boxes.get(to)];
    if (!a || !b) return null;
    const [start, tip] = lineBetween(a, b, compact ? 3 : 12);
    const bare = many && status !== 'arrived';
    lines.push(
      <g class={`flight ${status}`} opacity={bare && flights.length > MOST_LABELLED_FLIGHTS ? 0.3 : 1}>
        <line x1={start.x} y1={start.y} x2={tip.x} y2={tip.y} />
        <polygon points={arrowHead(start, tip, 9)} />
      </g>,
    );
    const hint = <title>{`${from} → ${to}: ${label} (${status})`}</title>;
    if (bare) {
      const { x, y } = between(start, tip, progress);
      return (
        <circle class={`packet ${status}`} cx={x} cy={y} r={3.5}>
          {hint}
        </circle>
      );
    }
    const pointer = POINTERS.at(Math.round(Math.atan2(tip.y - start.y, tip.x - start.x) / (Math.PI / 4)));
    const text = fit(
      `${pointer} ${status === 'held' || status === 'waiting' ? `${status}: ` : ''}${label}`,
      168,
      12,
    );
    const [width, height] = [(textWidth(text, 12) + 12) * zoom, 20 * zoom];
    const middle = between(start, tip, 0.5);
    const x = Math.max(0, Math.min(room.width - width, middle.x - width / 2));
    const wanted = { x, y: middle.y - height / 2, width, height };
    // It gives way on its own side of the line between the two panels.
    const away = tip.x > start.x ? -1 : 1;
    const box =
      clearOf(compact ? taken : [...taken, ...boxes.values()], wanted, room, away) ??
      clearOf(taken, wanted, room, away) ??
      wanted;
    taken.push(box);
    if (Math.abs(box.y - wanted.y) > height / 2)
      lines.push(<line class="leader" x1={middle.x} y1={middle.y} x2={middle.x} y2={box.y + height / 2} />);
    return (
      <g class={`flight ${status}`}>
        {hint}
        <rect {...box} rx={10} />
        <text x={x + 6 * zoom} y={box.y + 14 * zoom} font-size={12 * zoom}>
          {text}
        </text>
      </g>
    );
  });
  return (
    <>
      {lines}
      {labels}
    </>
  );
}

export function ClusterPane({ scene, remote }: ViewProps): JSX.Element {
  const { picture, children, down, active, flights, inFlight, conditions } = scene.cluster;
  const { panels, edges = [], legend = [], caption } = picture;
  const [room, ref] = useSize();
  const compact = panels.length > MOST_FULL_PANELS;
  const pick = (actor: string | undefined): void =>
    remote.set({ actor: actor === remote.request.actor ? undefined : actor });
  const broodOf = (panel: Panel): Brood => ({
    ...(children[panels.indexOf(panel)] ?? { items: [], total: 0 }),
    chosen: scene.actor?.address,
    choose: pick,
  });
  const drawings = panels.map((panel) => drawPanel(panel, legend, compact, broodOf(panel)));
  const size = {
    width: Math.max(0, ...drawings.map(({ width }) => width)),
    height: Math.max(0, ...drawings.map(({ height }) => height)),
  };
  const whole = arrange(picture, size, room, compact);
  const scale = Math.min(LARGEST_SCALE, scaleOf(whole, room));
  const boxes = new Map(
    panels.map(({ host }, index) => [host, { x: 0, y: 0, ...whole.corners[index], ...size }]),
  );
  const chosen =
    panels.find(({ host }) => host === scene.actor?.address) ??
    panels.find((panel) => broodOf(panel).items.some(({ address }) => address === scene.actor?.address)) ??
    panels.find(({ host }) => host === scene.actor?.host);
  const detail =
    compact &&
    remote.request.actor !== undefined &&
    chosen &&
    (chosen.groups?.length || chosen.gauges?.length || broodOf(chosen).total)
      ? drawPanel(chosen, legend, false, broodOf(chosen))
      : undefined;
  const choose = (host: string): void => {
    const actors = scene.hosts.find(({ name }) => name === host)?.actors ?? [host];
    pick(actors.includes(host) ? host : actors[0]);
  };
  const draw = (host: string, { parts }: Drawing, { x, y, width, height }: Box): JSX.Element => (
    <g
      class={['host', down.includes(host) && 'down', host === active && 'active'].filter(Boolean).join(' ')}
      data-host={host}
      transform={`translate(${x} ${y})`}
      onClick={() => choose(host)}
    >
      <rect class="frame" width={width} height={height} rx={8} />
      <g class="content">{parts}</g>
      {down.includes(host) && (
        <text class="stamp" x={width / 2} y={height / 2 + 12} text-anchor="middle">
          DOWN
        </text>
      )}
    </g>
  );
  // A compact panel has no room to name its gauges, whose tones mean something else in the legend.
  const gauges = (compact && panels.find((panel) => panel.gauges?.length)?.gauges) || [];
  const undrawn = inFlight - flights.filter(({ status }) => status !== 'arrived').length;
  const tools = inFlight > 0 && (
    <span class="faint" title="A message is drawn only between two panels; the other panes list the rest">
      {inFlight} in flight{undrawn > 0 && `, ${undrawn} not drawn`}
    </span>
  );
  return (
    <Pane name="cluster" title="Cluster" tools={tools}>
      <div class="canvas" ref={ref}>
        <svg
          role="img"
          aria-label="The cluster"
          width={whole.width * scale}
          height={whole.height * scale}
          viewBox={`0 0 ${whole.width} ${whole.height}`}
        >
          {edges.map(({ from, to, label, tone }) => {
            const [a, b] = [boxes.get(from), boxes.get(to)];
            if (!a || !b) return null;
            const [start, end] = lineBetween(a, b, 0);
            const { x, y } = between(start, end, 0.5);
            return (
              <g class={`edge ${tone ?? 'grey'}`} opacity={edges.length > 100 ? 0.15 : 1}>
                <line x1={start.x} y1={start.y} x2={end.x} y2={end.y} />
                {edges.length <= 30 && (
                  <text class="halo" x={x} y={y + 4} font-size={11} text-anchor="middle">
                    {label}
                  </text>
                )}
              </g>
            );
          })}
          {panels.map(({ host }, index) => {
            const [drawing, box] = [drawings[index], boxes.get(host)];
            return drawing && box && draw(host, drawing, box);
          })}
          <Flights
            flights={flights}
            boxes={boxes}
            compact={compact}
            zoom={Math.max(1, 0.9 / scale)}
            room={whole}
          />
        </svg>
      </div>
      {chosen && detail && (
        <svg class="detail" width={detail.width + 4} height={detail.height + 4}>
          {draw(chosen.host, detail, { x: 2, y: 2, width: detail.width, height: detail.height })}
        </svg>
      )}
      <footer>
        {legend.map(({ tone, label }) => (
          <span class="legend">
            <i class={tone} /> {label}
          </span>
        ))}
        {gauges.map(({ label, tone = GAUGE_TONE }) => (
          <span class="legend">
            <i class={`thin ${tone}`} /> {label}
          </span>
        ))}
        {conditions.map((condition) => (
          <span class="condition">{condition}</span>
        ))}
        {caption && <span class="faint">{caption}</span>}
      </footer>
    </Pane>
  );
}
