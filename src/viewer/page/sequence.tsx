import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatMicros } from '../../kernel/time.ts';
import type { SequenceRow } from '../../stepper/sequence.ts';
import { arrowHead, type Box, centreOf, fit, type Point, textWidth } from './geometry.ts';
import { Pane, type ViewProps } from './pane.tsx';
import { useSize } from './size.ts';

const GUTTER = 58;
const ROW_GAP = 12;

interface Placed extends Box {
  readonly row: SequenceRow;
  readonly laneX: number;
  readonly label: string;
  readonly detail: string;
}

function wordsOf({ kind, lane, actor, label, state }: SequenceRow): { label: string; detail: string } {
  const who = actor === undefined || actor === lane ? '' : actor.replace(`${lane}/`, '');
  const fate = kind === 'lost' ? 'lost' : state === undefined ? '' : `→ ${state}`;
  return { label: kind === 'timer' ? `◷ ${label}` : label, detail: [who, fate].filter(Boolean).join(' ') };
}

function place(
  rows: readonly SequenceRow[],
  xOf: (lane: string) => number,
  width: number,
  laneWidth: number,
): Placed[] {
  const widest = Math.max(190, Math.min(420, laneWidth * 1.3));
  let y = 8;
  return rows.map((row, index) => {
    const words = wordsOf(row);
    const room = row.lane === undefined ? width - GUTTER - 24 : widest;
    const [label, detail] = [fit(words.label, room, 12), fit(words.detail, room, 10.5)];
    const size = {
      width: Math.max(textWidth(label, 12), textWidth(detail, 10.5)) + 14,
      height: detail ? 33 : 21,
    };
    const laneX = row.lane === undefined ? (width + GUTTER) / 2 : xOf(row.lane);
    const before = rows[index - 1];
    if (row.kind === 'flying' && before?.kind !== 'flying') y += 24;
    else if (before?.step === row.step && !row.origin) y -= ROW_GAP - 3;
    const x = Math.max(GUTTER, Math.min(width - size.width - 4, laneX - size.width / 2));
    const placed = { row, laneX, label, detail, x, y, ...size };
    y += size.height + ROW_GAP;
    return placed;
  });
}

/** Leaves the side of the event that sent it, or its foot where the two overlap, and ends at the other. */
function route(source: Placed | undefined, sourceX: number, target: Placed): [Point, Point] {
  const rightwards = target.laneX > sourceX;
  const sideOf = (box: Box, right: boolean): Point => ({
    x: right ? box.x + box.width : box.x,
    y: centreOf(box).y,
  });
  const side = sideOf(target, !rightwards);
  const start = source ? sideOf(source, rightwards) : { x: sourceX, y: 0 };
  if ((side.x - start.x) * (rightwards ? 1 : -1) > 24) return [start, side];
  return [source ? { x: sourceX, y: source.y + source.height } : start, { x: target.laneX, y: target.y }];
}

export function SequencePane({ scene, remote }: ViewProps): JSX.Element {
  const { lanes, rows } = scene.sequence;
  const { step: now } = scene.position;
  const [{ width, height: room }, ref] = useSize();
  const drawing = useRef<SVGSVGElement>(null);
  useLayoutEffect(
    () => drawing.current?.parentElement?.scrollTo(0, drawing.current.clientHeight),
    [scene, room],
  );

  const laneWidth = (width - GUTTER - 8) / lanes.length;
  const xOf = (lane: string): number => GUTTER + laneWidth * (lanes.indexOf(lane) + 0.5);
  const placed = place(rows, xOf, width, laneWidth);
  const height = Math.max(room - 1, ...placed.map(({ y, height: own }) => y + own + ROW_GAP));
  const upright = lanes.every((lane) => textWidth(lane, 13, true) < laneWidth - 4);
  const firstFlying = placed.find(({ row }) => row.kind === 'flying');
  const current = placed.filter(({ row }) => row.step === now && row.kind !== 'flying');
  const [top, bottom] = [current[0], current.at(-1)];
  const recent = new Set(rows.slice(-12).flatMap(({ lane, origin }) => [lane, origin?.lane]));
  const { hardware = false, lanes: by = 'hosts' } = remote.request;
  const tools = (
    <>
      <label>
        <input type="checkbox" checked={hardware} onChange={() => remote.set({ hardware: !hardware })} />{' '}
        hardware
      </label>
      <label>
        <input
          type="checkbox"
          checked={by === 'actors'}
          onChange={() => remote.set({ lanes: by === 'actors' ? 'hosts' : 'actors' })}
        />{' '}
        by actor
      </label>
      <button class="plain" onClick={() => remote.download('sequence')}>
        Mermaid
      </button>
    </>
  );
  return (
    <Pane name="sequence" title="Messages" tools={tools}>
      <svg class="lanes" width={width} height={upright ? 24 : 52}>
        {lanes.map((lane) =>
          upright ? (
            <text x={xOf(lane)} y={17} font-size={13} font-weight={600} text-anchor="middle">
              {lane}
            </text>
          ) : (
            <text
              class={recent.has(lane) ? '' : 'faint'}
              transform={`translate(${xOf(lane) + 3} 50) rotate(-90)`}
              font-size={Math.min(11, laneWidth + 1)}
            >
              {fit(lane, 50, 11)}
            </text>
          ),
        )}
      </svg>
      <div class="scroll flush" ref={ref}>
        <svg ref={drawing} role="img" aria-label="Sequence diagram" width={width} height={height}>
          {top && bottom && (
            <rect
              class="now"
              x={0}
              y={top.y - 5}
              width={width}
              height={bottom.y + bottom.height - top.y + 10}
            />
          )}
          {lanes.map((lane) => (
            <line
              class="lifeline"
              x1={xOf(lane)}
              x2={xOf(lane)}
              y1={0}
              y2={height}
              opacity={upright || recent.has(lane) ? 1 : 0.35}
            />
          ))}
          {firstFlying && (
            <text class="faint" x={6} y={firstFlying.y + 14} font-size={11}>
              in flight
            </text>
          )}
          {placed.map((target) => {
            const { origin, kind, step } = target.row;
            if (!origin) return null;
            const [start, tip] = route(placed[origin.row ?? -1], xOf(origin.lane), target);
            const faded = !upright && step !== now;
            return (
              <g
                class={`flight ${kind === 'message' ? (step === now ? 'arrived' : 'past') : kind}`}
                opacity={faded ? 0.45 : 1}
              >
                <line x1={start.x} y1={start.y} x2={tip.x} y2={tip.y} />
                <polygon points={arrowHead(start, tip)} />
              </g>
            );
          })}
          {placed.map(({ row, label, detail, laneX: _lane, ...box }, index) => {
            const { x } = centreOf(box);
            const begins = row.kind !== 'flying' && rows[index - 1]?.step !== row.step;
            const route = row.origin ? `${row.origin.lane} → ${row.actor}` : row.actor;
            return (
              <g
                class={`event ${row.kind}${row.origin ? '' : ' local'}`}
                onClick={() => remote.scrub(row.step)}
              >
                <title>{[`step ${row.step}`, route, row.label, row.state].filter(Boolean).join(' · ')}</title>
                {begins && (
                  <text class="faint" x={6} y={box.y + 10} font-size={10}>
                    <tspan font-weight={600}>{row.step}</tspan>
                    <tspan x={6} dy={11} font-size={9}>
                      {scene.time && formatMicros(row.atMicros)}
                    </tspan>
                  </text>
                )}
                <rect {...box} rx={6} />
                <text x={x} y={box.y + 14.5} font-size={12} text-anchor="middle">
                  {label}
                </text>
                <text class="faint" x={x} y={box.y + 27.5} font-size={10.5} text-anchor="middle">
                  {detail}
                </text>
              </g>
            );
          })}
        </svg>
      </div>
    </Pane>
  );
}
