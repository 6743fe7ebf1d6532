import type { JSX } from 'preact';
import type { CellGroup, Gauge, Panel, Picture } from '../../kernel/picture.ts';
import type { ChildRow, Some } from '../scene.ts';
import { fit, type Size, textWidth } from './geometry.ts';

const PAD = 8;
const CELL = { width: 40, height: 34, gap: 4 };
const MOST_LABELLED_CELLS = 15;
const FULL_WIDTH = 2 * PAD + 5 * CELL.width + 4 * CELL.gap;
const COMPACT_WIDTH = 96;
export const GAUGE_TONE = 'purple';

export interface Drawing extends Size {
  readonly parts: readonly JSX.Element[];
}

const share = (fraction: number): number => Math.min(1, Math.max(0, fraction || 0));
const reading = ({ text, fraction }: Gauge): string => text ?? `${Math.round(100 * fraction)}%`;
const totalOf = ({ cells }: CellGroup): number => cells.reduce((sum, { count = 1 }) => sum + count, 0);

/** The children in a panel. */
export interface Brood extends Some<ChildRow> {
  readonly chosen: string | undefined;
  readonly choose: (address: string) => void;
}

/** Stacks a panel's parts from the top. */
class Painter {
  readonly parts: JSX.Element[] = [];
  y = 26;
  readonly inner: number;
  private readonly legend: NonNullable<Picture['legend']>;

  constructor(width: number, legend: Picture['legend'] = []) {
    this.inner = width - 2 * PAD;
    this.legend = legend;
  }

  /** They start beside the title, where they fit. */
  badges(badges: Panel['badges'] = [], left: number, pixels: number, widest = this.inner): void {
    let [x, top] = [left, 5];
    for (const { label, tone = 'grey' } of badges) {
      const text = fit(label, widest - 10, pixels);
      const width = textWidth(text, pixels) + 10;
      if (x + width > this.inner + PAD + 5) [x, top] = [PAD, top + 20];
      this.parts.push(
        <g class={`soft ${tone}`}>
          <title>{label}</title>
          <rect x={x} y={top} width={width} height={17} rx={8} />
          <text x={x + 5} y={top + 12.5} font-size={pixels}>
            {text}
          </text>
        </g>,
      );
      x += width + 4;
    }
    this.y = top + 22;
  }

  line(left: string, right: string): void {
    const shownRight = fit(right, this.inner * 0.65, 11);
    this.parts.push(
      <text class="faint" x={PAD} y={this.y + 10} font-size={11}>
        {fit(left, this.inner - textWidth(shownRight, 11) - 6, 11)}
      </text>,
      <text x={PAD + this.inner} y={this.y + 10} font-size={11} text-anchor="end">
        {shownRight}
      </text>,
    );
    this.y += 15;
  }

  child({ address, depth, name, state, done }: ChildRow, { chosen, choose }: Brood): void {
    const x = PAD + 12 * Math.min(depth, 6);
    const width = this.inner + PAD - x;
    const shownState = fit(state, Math.max(width / 2, width - textWidth(name, 11, true) - 20), 11);
    this.parts.push(
      <g
        class={`child soft ${address === chosen ? 'blue' : done ? 'green' : 'grey'}`}
        data-child={address}
        onClick={(event) => {
          event.stopPropagation();
          choose(address);
        }}
      >
        <title>{`${address}: ${state}`}</title>
        <path d={`M${x - 7},${this.y - 2} v10.5 h7`} />
        <rect x={x} y={this.y} width={width} height={17} rx={4} />
        <text x={x + 5} y={this.y + 12.5} font-size={11} font-weight={600}>
          {fit(name, width - textWidth(shownState, 11) - 14, 11, true)}
        </text>
        <text x={x + width - 5} y={this.y + 12.5} font-size={11} text-anchor="end">
          {shownState}
        </text>
      </g>,
    );
    this.y += 20;
  }

  gauge(gauge: Gauge): void {
    const bar = { x: PAD, y: this.y, height: 4, rx: 2 };
    this.parts.push(
      <g>
        <title>{`${gauge.label}: ${reading(gauge)}`}</title>
        <rect class="rail" {...bar} width={this.inner} />
        <rect
          class={`solid ${gauge.tone ?? GAUGE_TONE}`}
          {...bar}
          width={this.inner * share(gauge.fraction)}
        />
      </g>,
    );
    this.y += 8;
  }

  bar(group: CellGroup, height: number): void {
    const total = totalOf(group);
    let x = PAD;
    this.parts.push(<rect class="rail" x={x} y={this.y} width={this.inner} height={height} />);
    for (const { tone, label, detail, count = 1 } of total > 0 ? group.cells : []) {
      const width = (this.inner * count) / total;
      const meaning = this.legend.find((entry) => entry.tone === tone)?.label;
      this.parts.push(
        <rect class={`solid segment ${tone}`} x={x} y={this.y} width={width} height={height}>
          <title>
            {[group.label, count === 1 ? '' : count, meaning, label, detail].filter(Boolean).join(' · ')}
          </title>
        </rect>,
      );
      x += width;
    }
    this.y += height + 4;
  }

  /** Says in words how a bar divides. */
  tally({ cells }: CellGroup): void {
    const counts = this.legend.flatMap(({ tone, label }) => {
      const count = totalOf({ label, cells: cells.filter((cell) => cell.tone === tone) });
      return count > 0 ? [`${count.toLocaleString('en-US')} ${label.split(/[,:(]/)[0]?.trim()}`] : [];
    });
    this.line(counts.join(' · '), '');
  }

  cells({ cells }: CellGroup): void {
    const needed = Math.max(
      ...cells.flatMap(({ label = '', detail = '' }) => [textWidth(label, 12, true), textWidth(detail, 10)]),
    );
    const columns = Math.max(2, Math.min(5, Math.floor((this.inner + CELL.gap) / (needed + 4 + CELL.gap))));
    const width = (this.inner + CELL.gap) / columns - CELL.gap;
    cells.forEach(({ tone, label = '', detail = '' }, index) => {
      const x = PAD + (index % columns) * (width + CELL.gap);
      const y = this.y + Math.floor(index / columns) * (CELL.height + CELL.gap);
      this.parts.push(
        <g class={`cell soft ${tone}`} text-anchor="middle">
          <title>
            {[this.legend.find((entry) => entry.tone === tone)?.label, label, detail]
              .filter(Boolean)
              .join(' · ')}
          </title>
          <rect x={x} y={y} width={width} height={CELL.height} rx={4} />
          <text x={x + width / 2} y={y + (detail ? 15 : 21)} font-size={12} font-weight={600}>
            {fit(label, width - 2, 12, true)}
          </text>
          <text x={x + width / 2} y={y + 28} font-size={10}>
            {fit(detail, width - 2, 10)}
          </text>
        </g>,
      );
    });
    this.y += Math.ceil(cells.length / columns) * (CELL.height + CELL.gap);
  }
}

/** A compact panel keeps only its bars and one badge, so that fifty fit on a screen. */
export function drawPanel(panel: Panel, legend: Picture['legend'], compact: boolean, brood: Brood): Drawing {
  const { host, title = host, badges = [], gauges = [], groups = [] } = panel;
  const width = compact ? COMPACT_WIDTH : groups.length + gauges.length + brood.total > 0 ? FULL_WIDTH : 180;
  const painter = new Painter(width, legend);
  const pixels = compact ? 12 : 14;
  const name = fit(title, painter.inner, pixels, true);
  painter.parts.push(
    <text x={PAD} y={18} font-size={pixels} font-weight={600}>
      {name}
    </text>,
  );
  const left = PAD + textWidth(name, pixels, true) + (compact ? 3 : 8);
  const beside = compact && groups.length + gauges.length > 0;
  painter.badges(
    compact ? badges.slice(0, 1) : badges,
    left,
    compact ? 10 : 11,
    beside ? width - left - 4 : undefined,
  );
  for (const group of groups) {
    const total = totalOf(group);
    const counted = group.cells.some(({ count = 1 }) => count !== 1);
    if (!compact) painter.line(group.label, total.toLocaleString('en-US'));
    if (compact) painter.bar(group, 10);
    else if (total <= MOST_LABELLED_CELLS && !counted) painter.cells(group);
    else {
      painter.bar(group, 16);
      painter.tally(group);
    }
  }
  for (const gauge of gauges) {
    if (!compact) painter.line(gauge.label, reading(gauge));
    painter.gauge(gauge);
  }
  const shown = compact ? [] : brood.items;
  for (const row of shown) painter.child(row, brood);
  const more = brood.total - shown.length;
  if (more > 0) painter.line(`${more} ${compact ? (more === 1 ? 'child' : 'children') : 'more'}`, '');
  return { parts: painter.parts, width, height: painter.y + 2 };
}
