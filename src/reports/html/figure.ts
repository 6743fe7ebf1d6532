import {
  axisX,
  axisY,
  frame,
  gridY,
  type Markish,
  plot as draw,
  type PlotOptions,
  ruleX,
  ruleY,
  text,
} from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { axisTitle, printable, seriesTitle, widthOf, wrap } from '../format.ts';
import type { Plot, ReferenceLine } from '../report.ts';
import type { Layout, Scale } from './layout.ts';
import { bars, curve, errorBars, hatchPattern, namesOf, type Pen, penFor, symbols } from './marks.ts';
import { escapeMarkup } from './markup.ts';

const WIDTH = 640;
const FRAME_HEIGHT = 300;
const MARGIN_LEFT = 84;
const MARGIN_RIGHT = 24;
const MARGIN_TOP = 10;
const FRAME_WIDTH = WIDTH - MARGIN_LEFT - MARGIN_RIGHT;
const FONT_SIZE = 13;
/** Nothing measures text without a browser, so this is a generous average. */
const CHARACTER_WIDTH = 7;
const LEGEND_ROW_HEIGHT = 20;
const SWATCH_WIDTH = 34;

/** The marks of a plot as an SVG group, free of the style sheet that drawing programs would ignore. */
function group(options: PlotOptions, top: number): string {
  const svg = draw({ ...options, width: WIDTH, document: parseHTML('<html></html>').document });
  svg.querySelector('style')?.remove();
  return `<g transform="translate(0,${top})">${[...svg.children].map((child) => child.outerHTML).join('')}</g>`;
}

function legend(
  entries: readonly { label: string; pen: Pen }[],
  names: number,
): { svg: string; height: number } {
  const widest = entries.reduce((width, { label }) => Math.max(width, widthOf(label)), 0);
  const columnWidth = SWATCH_WIDTH + widest * CHARACTER_WIDTH + 18;
  const columns = Math.max(1, Math.floor((FRAME_WIDTH + MARGIN_RIGHT) / columnWidth));
  // The published and the measured series of one name stay in one column.
  const perName = Math.ceil(entries.length / names) || 1;
  const rows = Math.ceil(names / columns) * perName;
  const marks = entries.map(({ label, pen }, index): Markish => {
    const left = MARGIN_LEFT + Math.floor(index / rows) * columnWidth;
    const y = ((index % rows) + 0.7) * LEGEND_ROW_HEIGHT;
    const [x, right] = [left + SWATCH_WIDTH / 2, left + SWATCH_WIDTH];
    return [
      pen.hatch
        ? bars([{ x, y: y - 6 }], pen, SWATCH_WIDTH, y + 6)
        : [
            curve(
              [left, right].map((end) => ({ x: end, y })),
              pen,
            ),
            symbols([{ x, y }], pen),
          ],
      text([[right + 6, y]], {
        text: () => label,
        textAnchor: 'start',
        lineWidth: (FRAME_WIDTH - SWATCH_WIDTH) / FONT_SIZE,
        textOverflow: 'ellipsis-middle',
      }),
    ];
  });
  const height = rows * LEGEND_ROW_HEIGHT + 4;
  const pixels = { type: 'identity', axis: null } as const;
  return { svg: group({ height, margin: 0, x: pixels, y: pixels, marks }, 0), height };
}

function referenceMarks({ axis, value, label }: ReferenceLine, layout: Layout): Markish {
  const [low, high] = layout[axis].domain;
  if (!(low <= value && value <= high)) return null;
  const rule = { stroke: '#555', strokeDasharray: '4 3' };
  const words = { text: () => printable(label), fill: '#333', fontSize: FONT_SIZE - 1 };
  return axis === 'y'
    ? [ruleY([value], rule), text([value], { ...words, y: Number, frameAnchor: 'left', dx: 6, dy: -8 })]
    : [
        ruleX([value], rule),
        text([value], {
          ...words,
          x: Number,
          frameAnchor: 'top',
          textAnchor: 'end',
          rotate: -90,
          dx: -16,
          dy: 6,
        }),
      ];
}

function tickLabel(value: number): string {
  const scientific = value !== 0 && (Math.abs(value) >= 1e7 || Math.abs(value) < 1e-4);
  return value
    .toLocaleString('en-US', {
      maximumSignificantDigits: 7,
      notation: scientific ? 'scientific' : 'standard',
    })
    .toLowerCase()
    .replaceAll('-', '−');
}

/** Categories wrap under their ticks while their words fit, and slant when they do not. */
function categoryLabels(categories: readonly string[]): { options: object; height: number } {
  const room = FRAME_WIDTH / categories.length;
  const widest = (labels: readonly string[]): number =>
    labels.reduce((width, label) => Math.max(width, widthOf(label) * CHARACTER_WIDTH), 1);
  const tickFormat = (index: number): string => categories[index] ?? '';
  if (widest(categories.flatMap((label) => label.split(' '))) > room) {
    return {
      options: { tickFormat, tickRotate: -45 },
      height: widest(categories) * Math.SQRT1_2 + FONT_SIZE,
    };
  }
  const lines = widest(categories) <= room ? 1 : Math.ceil(widest(categories) / room) + 1;
  return { options: { tickFormat, lineWidth: room / FONT_SIZE }, height: lines * FONT_SIZE };
}

function axisMarks(plot: Plot, { x, y }: Layout, labelOptions: object): Markish {
  const ticksOf = ({ ticks }: Scale, count: number): { ticks: number | number[] } => ({
    ticks: ticks ? [...ticks] : count,
  });
  const style = { labelAnchor: 'center', labelArrow: 'none', tickFormat: tickLabel, tickSize: 4 } as const;
  return [
    gridY({ ...ticksOf(y, 6), stroke: '#e4e4e4', strokeOpacity: 1 }),
    axisX({ ...style, ...ticksOf(x, 7), ...labelOptions, label: printable(axisTitle(plot.x)) }),
    axisY({
      ...style,
      ...ticksOf(y, 6),
      label: wrap(printable(axisTitle(plot.y)), FRAME_HEIGHT / CHARACTER_WIDTH).join('\n'),
    }),
    y.domain[0] < 0 && y.domain[1] > 0 ? ruleY([0], { stroke: '#777' }) : null,
  ];
}

/** One SVG document with the plot and its legend, which needs nothing from the page around it. */
export function renderFigure(plot: Plot, layout: Layout, id: string, provenance: string): string {
  const drawn = layout.series.map(({ series, points }) => ({
    label: printable(seriesTitle(series)),
    pen: penFor(series, plot, id),
    points,
  }));
  const key = legend(drawn, namesOf(plot).length);
  const labels = layout.categories ? categoryLabels(layout.categories) : { options: {}, height: FONT_SIZE };
  const marginBottom = Math.ceil(labels.height) + 34;
  const height = MARGIN_TOP + FRAME_HEIGHT + marginBottom;
  const base = Math.max(0, layout.y.domain[0]);
  const body = group(
    {
      height,
      marginTop: MARGIN_TOP,
      marginLeft: MARGIN_LEFT,
      marginRight: MARGIN_RIGHT,
      marginBottom,
      x: { type: layout.x.type, domain: layout.x.domain },
      y: { type: layout.y.type, domain: layout.y.domain },
      marks: [
        axisMarks(plot, layout, labels.options),
        drawn.map(({ points, pen }) =>
          pen.hatch ? bars(points, pen, layout.barWidth, base) : [curve(points, pen), symbols(points, pen)],
        ),
        drawn.map(({ points, pen }) => errorBars(points, pen)),
        (plot.references ?? []).map((reference) => referenceMarks(reference, layout)),
        frame({ stroke: '#333' }),
      ],
    },
    key.height,
  );
  const total = key.height + height + 4;
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${WIDTH}" height="${total}" viewBox="0 0 ${WIDTH} ${total}" ` +
    `color="black" fill="black" font-family="Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}" text-anchor="middle">` +
    `<title>${escapeMarkup(plot.title)}</title><desc>${escapeMarkup(provenance)}</desc>` +
    `<defs>${drawn.map(({ pen }) => hatchPattern(pen)).join('')}</defs>` +
    `<rect width="${WIDTH}" height="${total}" fill="white"/>${key.svg}${body}</svg>`
  );
}
