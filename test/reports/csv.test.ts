import { expect, test } from 'vitest';
import { renderCsv } from '../../src/reports/csv.ts';
import { interval, reportOf } from './sample.ts';

const HEADINGS = 'swapmeet.formatVersion,swapmeet.version,swapmeet.seed,swapmeet.parameters';
const ORIGIN = '1,1.2.3,7,"{""frames"":200}"';
const csvOf = (...tables) => renderCsv(reportOf({ tables }));

test('keeps every digit, splits estimates, and records provenance on each row', () => {
  const rows = [
    ['gms', interval(1 / 3, 0.25)],
    [null, interval(2, Infinity)],
  ];
  expect(csvOf({ columns: ['policy', 'faults'], rows })).toBe(
    `policy,faults,faults ci95,${HEADINGS}\ngms,0.3333333333333333,0.25,${ORIGIN}\n,2,,${ORIGIN}\n`,
  );
});

test.each([
  ['=1+1', "'=1+1"],
  ['+A1', "'+A1"],
  ['-2+3', "'-2+3"],
  ['@SUM(A1)', "'@SUM(A1)"],
  [' =A1', "' =A1"],
  ['\tx', `"'\tx"`],
  ['a;=A1', '"a;=A1"'],
  ['a,"b"\nc', '"a,""b""\nc"'],
  ['n-chance', 'n-chance'],
  ['-1.5', '-1.5'],
])('writes the text %j as %j, in a heading too', (text, field) => {
  expect(csvOf({ columns: [text], rows: [[text]] })).toBe(`${field},${HEADINGS}\n${field},${ORIGIN}\n`);
});

test('negative numbers stay numbers', () => {
  expect(csvOf({ columns: ['a', 'b'], rows: [[-5, -1e-9]] })).toContain('\n-5,-1e-9,');
});

test('several tables make one rectangle, and a repeated heading loses nothing', () => {
  const tables = [
    { title: 'First', columns: ['a', 'a'], rows: [[1, 2]] },
    { columns: ['table', 'a'], rows: [[3, 4]] },
  ];
  expect(csvOf(...tables)).toBe(
    `table,a,a 2,table 2,${HEADINGS}\nFirst,1,2,,${ORIGIN}\nTable 2,4,,3,${ORIGIN}\n`,
  );
});
