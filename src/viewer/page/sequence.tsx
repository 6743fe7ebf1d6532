import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatMicros } from '../../kernel/time.ts';
import type { SequenceRow } from '../../stepper/sequence.ts';
import { arrowHead, between, fit, type Point, textWidth } from './geometry.ts';
import { Pane, type ViewProps } from './pane.tsx';
import { useSize } from './size.ts';

const GUTTER = 60;
const ROW_HEIGHT = 24;
const DETAIL_HEIGHT = 12;
const DOT = 4;

/** A row's dot on its lifeline, and its words beside that. */
interface Placed extends Point {
  readonly row: SequenceRow;
  readonly label: string;
  readonly detail: string;
  readonly side: 1 | -1;
  /** Whether the detail needs a line of its own. */
  readonly wraps: boolean;
}

const isBanner = ({ kind }: SequenceRow): boolean => kind === 'fault' || kind === 'problem';

function detailOf({ kind, lane = '', actor, state, origin }: SequenceRow, crowded: boolean): string {
  const who =
    actor === undefined || actor === lane ? '' : actor.replace(`${lane}/`, '').replace(`${lane}.`, '');
  const where = origin ? `${origin.lane} to ${lane}` : lane;
  return [crowded && where, who, kind === 'lost' && 'lost', state && `→ ${state}`].filter(Boolean).join(' ');
}

function place(
  rows: readonly SequenceRow[],
  xOf: (lane: string) => number,
  width: number,
  crowded: boolean,
): Placed[] {
  let y = 16;
  return rows.map((row, index) => {
    const x = row.lane === undefined || isBanner(row) ? (width + GUTTER) / 2 : xOf(row.lane);
    const words = row.kind === 'timer' ? `timer ${row.label}` : row.label;
    const more = isBanner(row) ? '' : detailOf(row, crowded);
    const needed = textWidth(words, 12, !!row.origin);
    const [left, right] = [x - GUTTER - 10, width - x - 12];
    // The words go on the side away from the arrow, where they fit.
    const away = row.origin && xOf(row.origin.lane) > x ? -1 : 1;
    const side =
      (away > 0 ? right : left) >= Math.max(needed, textWidth(more, 11)) ? away : right >= left ? 1 : -1;
    const room = isBanner(row) ? width - GUTTER - 30 : side > 0 ? right : left;
    const wraps = needed + textWidth(more, 11) + 6 > room && more !== '';
    const before = rows[index - 1];
    if (row.kind === 'flying' && before?.kind !== 'flying') y += 16;
    else if (row.origin && !crowded) y += 8;
    else if (before?.step === row.step && !isBanner(row)) y -= 7;
    const placed: Placed = {
      row,
      x,
      y,
      side,
      wraps,
      label: fit(words, room, 12, !!row.origin),
      detail: fit(more, room, 11),
    };
    y += ROW_HEIGHT + (wraps ? DETAIL_HEIGHT : 0);
    return placed;
  });
}

function Words({ row, x, y, side, wraps, label, detail }: Placed): JSX.Element {
  if (isBanner(row)) {
    const width = textWidth(label, 12) + 20;
    return (
      <>
        <rect x={x - width / 2} y={y - 10} width={width} height={20} rx={6} />
        <text x={x} y={y + 4} font-size={12} text-anchor="middle">
          {label}
        </text>
      </>
    );
  }
  const start = x + side * 9;
  return (
    <>
      <circle cx={x} cy={y} r={row.origin ? DOT : DOT - 1} />
      <text class="halo" x={start} y={y + 4} font-size={12} text-anchor={side > 0 ? 'start' : 'end'}>
        <tspan font-weight={row.origin ? 600 : 400}>{label}</tspan>
        {detail && (
          <tspan class="faint" font-size={11} {...(wraps ? { x: start, dy: DETAIL_HEIGHT + 1 } : { dx: 5 })}>
            {detail}
          </tspan>
        )}
      </text>
    </>
  );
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
  const nameOf = (lane: string): string => scene.laneNames[lanes.indexOf(lane)] ?? lane;
  const upright = lanes.every((lane) => textWidth(nameOf(lane), 13, true) < laneWidth - 4);
  const childNames = scene.laneNames.filter((name) => !lanes.includes(name));
  const headRoom = Math.min(120, Math.max(50, ...childNames.map((name) => textWidth(name, 11) + 2)));
  const crowded = laneWidth < 44;
  const named = lanes.filter((_, index) => index % Math.ceil(11 / Math.max(1, laneWidth)) === 0);
  const placed = place(rows, xOf, width, crowded);
  const height = Math.max(room - 1, (placed.at(-1)?.y ?? 0) + ROW_HEIGHT + 4);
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
      <svg class="lanes" width={width} height={upright ? 24 : headRoom + 2}>
        {named.map((lane) =>
          upright ? (
            <text x={xOf(lane)} y={17} font-size={13} font-weight={600} text-anchor="middle">
              {nameOf(lane)}
            </text>
          ) : (
            <text
              class={recent.has(lane) ? '' : 'faint'}
              transform={`translate(${xOf(lane) + 3} ${headRoom}) rotate(-90)`}
              font-size={11}
            >
              {fit(nameOf(lane), headRoom, 11)}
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
              y={top.y - 11}
              width={width}
              height={bottom.y - top.y + 22 + (bottom.wraps ? DETAIL_HEIGHT : 0)}
            />
          )}
          {lanes.map((lane) => (
            <line
              class="lifeline"
              x1={xOf(lane)}
              x2={xOf(lane)}
              y1={0}
              y2={height}
              opacity={crowded ? 0.35 : 1}
            />
          ))}
          {firstFlying && (
            <text class="faint" x={6} y={firstFlying.y + 4} font-size={11}>
              in flight
            </text>
          )}
          {placed.map((target) => {
            const { origin, kind, step } = target.row;
            if (!origin) return null;
            const start = placed[origin.row ?? -1] ?? { x: xOf(origin.lane), y: 0 };
            const tip = between(
              target,
              start,
              (DOT + 1) / Math.hypot(target.x - start.x, target.y - start.y),
            );
            const faded = crowded && step !== now;
            return (
              <g
                class={`flight ${kind === 'message' ? (step === now ? 'arrived' : 'past') : kind}`}
                opacity={faded ? 0.3 : 1}
              >
                <line x1={start.x} y1={start.y} x2={tip.x} y2={tip.y} />
                <polygon points={arrowHead(start, tip)} />
              </g>
            );
          })}
          {placed.map((event, index) => {
            const { row, y } = event;
            const begins = row.kind !== 'flying' && rows[index - 1]?.step !== row.step;
            const route = row.origin ? `${row.origin.lane} → ${row.actor}` : row.actor;
            return (
              <g
                class={`event ${row.kind}${row.origin ? '' : ' local'}`}
                onClick={() => remote.scrub(row.step)}
              >
                <title>{[`step ${row.step}`, route, row.label, row.state].filter(Boolean).join(' · ')}</title>
                {begins && (
                  <text class="faint" x={6} y={scene.time ? y - 1 : y + 4} font-size={10}>
                    <tspan font-weight={600}>{row.step}</tspan>
                    <tspan x={6} dy={10} font-size={9}>
                      {scene.time && formatMicros(row.atMicros)}
                    </tspan>
                  </text>
                )}
                <Words {...event} />
              </g>
            );
          })}
        </svg>
      </div>
    </Pane>
  );
}
