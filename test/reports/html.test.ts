import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { layOut } from '../../src/reports/html/layout.ts';
import { renderHtml } from '../../src/reports/html/page.ts';
import { interval, reportOf, reportWith } from './sample.ts';

const pointsOf = (...ys) => ys.map((y, index) => ({ x: index + 1, y }));
const plotOf = (more) => ({
  kind: 'lines',
  title: 'Response time',
  x: { label: 'Clients' },
  y: { label: 'Response', unit: 'µs' },
  series: [
    { name: 'gms', points: pointsOf(interval(200, 10), interval(400, 50)) },
    { name: 'gms', source: 'published', points: pointsOf(210, 390) },
  ],
  ...more,
});
const pageOf = (report) => parseHTML(renderHtml(report)).document;

test.each(['lines', 'scatter', 'bars'])(
  'a saved plot of %s stands alone, with legend, units and provenance',
  (kind) => {
    const link = pageOf(reportOf({ plots: [plotOf({ kind })] })).querySelector(
      'a[download="response-time.svg"]',
    );
    const svg = decodeURIComponent(link.getAttribute('href').split(',')[1]);
    for (const part of [
      'xmlns="http://www.w3.org/2000/svg"',
      '>gms (published)<',
      '>Clients<',
      '>Response (µs)<',
      'seed 7',
    ]) {
      expect(svg).toContain(part);
    }
    const targets = [...svg.matchAll(/url\(#(.*?)\)/g)].map(([, id]) => id);
    expect(targets.length).toBeGreaterThan(0);
    for (const id of targets) expect(svg).toContain(`id="${id}"`);
    expect(svg.match(/aria-label="[xy]-axis tick"/g)).toHaveLength(2);
  },
);

test("users' text stays text, and the page asks for nothing outside", () => {
  const text = '</title></svg><img src=x onload="a()"><script>b()</script>&amp;';
  const page = pageOf(reportWith(text));
  expect(page.querySelectorAll('script, img, [src], [onload]')).toHaveLength(0);
  expect(page.querySelector('td').textContent).toBe(text);
  expect(page.querySelectorAll('svg')).toHaveLength(4);
  for (const link of page.querySelectorAll('[href]')) expect(link.getAttribute('href')).toMatch(/^(#|data:)/);
});

test('axes hold zero, the error bars and the reference lines', () => {
  const { x, y } = layOut(plotOf({ references: [{ axis: 'x', value: 18, label: 'Peak' }] }));
  expect(y.domain[0]).toBe(0);
  expect(y.domain[1]).toBeGreaterThan(450);
  expect(x.domain[1]).toBeGreaterThan(18);
});

test('bars of one category stand side by side around its tick', () => {
  const { series, categories, barWidth } = layOut(plotOf({ kind: 'bars' }));
  expect(categories).toEqual(['1', '2']);
  expect(series.map(({ points }) => points[0].x)).toEqual([-barWidth / 2, barWidth / 2]);
});

test('what a log axis cannot show is counted in the caption, and a gap is not', () => {
  const plot = plotOf({
    y: { label: 'Faults', log: true },
    series: [{ name: 'gms', points: pointsOf(0, -1, null, 10) }],
  });
  expect(renderHtml(reportOf({ plots: [plot] }))).toContain('cannot show: 2.');
});

test('any data gives a drawing with finite coordinates', () => {
  const number = fc.oneof(fc.integer({ min: -5, max: 5 }), fc.constantFrom(1e-9, 1e15, NaN, Infinity));
  const axis = fc.record({ label: fc.constant('Axis'), log: fc.boolean() });
  const point = fc.record({
    x: fc.oneof({ weight: 9, arbitrary: number }, { weight: 1, arbitrary: fc.constantFrom('', 'a b') }),
    y: fc.oneof(
      number,
      fc.constant(null),
      fc.tuple(number, number).map(([mean, spread]) => interval(mean, Math.abs(spread))),
    ),
  });
  const series = fc.record({
    name: fc.constantFrom('a', 'b'),
    source: fc.constantFrom('measured', 'published', 'model'),
    points: fc.array(point, { maxLength: 4 }),
  });
  const plots = fc.record({
    kind: fc.constantFrom('lines', 'scatter', 'bars'),
    x: axis,
    y: axis,
    series: fc.array(series, { maxLength: 3 }),
  });
  fc.assert(
    fc.property(plots, (plot) => {
      const [svg] = renderHtml(reportOf({ plots: [plotOf(plot)] })).match(/<svg.*<\/svg>/s);
      expect(svg).not.toMatch(/="[^"]*(NaN|Infinity|undefined)|(width|height)="-/);
    }),
    { seed: 1, numRuns: 100 },
  );
});
