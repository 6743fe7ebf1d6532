import { outputFormatVersion } from '../../version.ts';
import { describeProvenance, formatCell, isNumericColumn, paragraphsOf } from '../format.ts';
import { type Cell, isEstimate, type Plot, type Report, type Section, type Table } from '../report.ts';
import { renderFigure } from './figure.ts';
import { layOut } from './layout.ts';
import { escapeMarkup } from './markup.ts';

const STYLE = `
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #1a1a1a; background: white;
  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: break-word }
h1 { margin-bottom: 0.25rem; line-height: 1.2 }
h2 { margin-top: 2.5rem; font-size: 1.25rem }
a { color: #005a8c }
.note { color: #555; font-size: 0.875rem }
figure { margin: 1.5rem 0; break-inside: avoid }
figcaption { max-width: 640px; margin: 0.25rem 0; font-size: 0.9375rem }
svg { display: block; max-width: 100%; height: auto }
.scroll { overflow-x: auto }
table { border-collapse: collapse; border-block: 2px solid; font-size: 0.875rem; font-variant-numeric: tabular-nums }
th, td { padding: 0.25rem 0.6rem; text-align: left; vertical-align: top }
th { border-bottom: 1px solid; vertical-align: bottom }
tbody tr:nth-child(even) { background: #f5f5f5 }
.number { text-align: right }
td.number { white-space: nowrap }
@media print { a[download], nav { display: none } }
`;

/** Fewer sections than this are taken in at a glance. */
const MIN_SECTIONS_FOR_CONTENTS = 4;

function element(tag: string, text: string | undefined, attributes = ''): string {
  return text ? `<${tag}${attributes}>${escapeMarkup(text)}</${tag}>` : '';
}

const hasInterval = (cell: Cell): boolean => isEstimate(cell) && Number.isFinite(cell.halfWidth);
const explainsIntervals = (note = ''): boolean => /95% (confidence )?interval/.test(note);

function tableHtml({ title, columns, rows, note }: Table): string {
  const classes = columns.map((_, column) => (isNumericColumn(rows, column) ? ' class="number"' : ''));
  const rowHtml = (tag: string, row: readonly Cell[]): string =>
    `<tr>${classes.map((style, column) => `<${tag}${style}>${escapeMarkup(formatCell(row[column] ?? null))}</${tag}>`).join('')}</tr>`;
  const needsKey = !explainsIntervals(note) && rows.some((row) => row.some(hasInterval));
  const notes = [note, needsKey && '± gives the 95% confidence interval.'];
  return [
    '<figure>',
    title ? `<figcaption>${element('b', title)}</figcaption>` : '',
    `<div class="scroll"><table><thead>${rowHtml('th', columns)}</thead><tbody>`,
    ...rows.map((row) => rowHtml('td', row)),
    '</tbody></table></div>',
    element('div', notes.filter(Boolean).join(' '), ' class="note"'),
    '</figure>',
  ].join('\n');
}

function plotHtml(plot: Plot, id: string, provenance: string): string {
  const layout = layOut(plot);
  const svg = renderFigure(plot, layout, id, provenance);
  const notes = [
    plot.note,
    !explainsIntervals(plot.note) &&
      plot.series.some(({ points }) => points.some(({ y }) => hasInterval(y))) &&
      'Error bars are 95% confidence intervals.',
    layout.omitted > 0 && `Values that these axes cannot show: ${layout.omitted}.`,
  ];
  const name =
    plot.title
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join('-') ?? id;
  const link = `<a download="${name}.svg" href="data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}">Save as SVG</a>`;
  const caption = `${element('b', plot.title)} ${link}${element('div', notes.filter(Boolean).join(' '), ' class="note"')}`;
  return `<figure>\n${svg}\n<figcaption>${caption}</figcaption>\n</figure>`;
}

function sectionHtml(
  { title, text, tables = [], plots = [] }: Section,
  id: string,
  provenance: string,
): string {
  return [
    `<section id="${id}">`,
    element('h2', title),
    ...paragraphsOf(text).map((paragraph) => element('p', paragraph)),
    ...plots.map((plot, index) => plotHtml(plot, `${id}-plot-${index + 1}`, provenance)),
    ...tables.map(tableHtml),
    '</section>',
  ].join('\n');
}

/** One page without scripts or outside requests. */
export function renderHtml(report: Report): string {
  const provenance = describeProvenance(report.provenance);
  const sections = report.sections.map((section, index) => ({ section, id: `section-${index + 1}` }));
  const contents = sections
    .filter(({ section }) => section.title)
    .map(({ section, id }) => `<li>${element('a', section.title, ` href="#${id}"`)}</li>`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="swapmeet.formatVersion" content="${outputFormatVersion}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
${element('title', report.title)}
<style>${STYLE}</style>
</head>
<body>
${element('h1', report.title)}
${element('p', provenance, ' class="note"')}
${contents.length >= MIN_SECTIONS_FOR_CONTENTS ? `<nav><ul>${contents.join('')}</ul></nav>` : ''}
${sections.map(({ section, id }) => sectionHtml(section, id, provenance)).join('\n')}
</body>
</html>
`;
}
