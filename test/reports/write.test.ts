import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { prepareReportPath, writeReport } from '../../src/reports/write.ts';
import { reportOf } from './sample.ts';

const folder = mkdtempSync(join(tmpdir(), 'swapmeet-reports-'));
afterAll(() => rmSync(folder, { recursive: true }));

const report = reportOf({ tables: [{ columns: ['faults'], rows: [[12544]] }] });
async function written(name) {
  await writeReport(report, join(folder, name));
  return readFileSync(join(folder, name), 'utf8');
}

test('picks the format by extension, and makes the folder', async () => {
  expect(JSON.parse(await written('new/a.json'))).toEqual({
    format: 'swapmeet-report',
    formatVersion: 1,
    ...report,
  });
  expect(await written('a.CSV')).toContain('\n12544,1,1.2.3,7,');
  expect(await written('a.html')).toMatch(/^<!doctype html>.*seed 7, frames=200.*12,544/s);
  expect(await written('a.txt')).toContain('──\n12,544');
});

test('says why a path will not do, before there is a report', async () => {
  mkdirSync(join(folder, 'folder.csv'));
  writeFileSync(join(folder, 'file'), '');
  for (const [name, cause] of [
    ['a.pdf', '.html, .csv'],
    ['folder.csv', 'is a folder'],
    ['file/a.csv', 'file/a.csv'],
  ]) {
    expect(() => prepareReportPath(join(folder, name))).toThrow(InputError);
    await expect(writeReport(report, join(folder, name))).rejects.toThrow(cause);
  }
});
