import { expect, test } from 'vitest';
import { formatCell } from '../../src/reports/format.ts';
import { renderTable, renderText } from '../../src/reports/terminal.ts';
import { interval, reportOf, reportWith } from './sample.ts';

test.each([
  [12544, '12,544'],
  [1234567.8, '1,234,568'],
  [0.1 + 0.2, '0.3'],
  [-0, '0'],
  [0.000194321, '0.0001943'],
  [7e-8, '7e-8'],
  [-50.6123, '-50.61'],
  [NaN, 'NaN'],
  [null, '–'],
  [false, 'false'],
  [interval(415.267, 3.14), '415.3 ± 3.1'],
  [interval(12544.4, 120.7), '12,544 ± 121'],
  [interval(3, 0), '3 ± 0'],
  [interval(3, Infinity), '3'],
])('shows %j as %s', (cell, text) => {
  expect(formatCell(cell)).toBe(text);
});

test('aligns words left and numbers right, whatever the script', () => {
  const rows = [
    ['gms', 12544],
    ['日本語', 7],
    ['cafe\u0301', 'unstable'],
  ];
  expect(renderTable({ columns: ['Policy', 'Faults'], rows }).split('\n')).toEqual([
    'Policy    Faults',
    '──────  ────────',
    'gms       12,544',
    '日本語         7',
    'cafe\u0301    unstable',
  ]);
});

test('wraps long text to fit, and loses no word', () => {
  const long = Array(60).fill('word').join(' ');
  const table = renderTable({ columns: ['A', 'B', 'C'], rows: [[long, 1, long]] });
  expect(Math.max(...table.split('\n').map((line) => line.length))).toBeLessThanOrEqual(120);
  expect(table.match(/word/g)).toHaveLength(120);
});

test('spells out control characters wherever they stand', () => {
  const text = renderText(reportWith('a\u001b[2J\u009b\r\u202eb'));
  expect(text).toContain('a\\u001b[2J\\u009b\\r\\u202eb');
  expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

test('ends with version, seed and parameters', () => {
  expect(renderText(reportOf())).toMatch(/swapmeet 1\.2\.3, seed 7, frames=200\n$/);
});
