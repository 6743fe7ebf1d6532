import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import { toyCatalog } from './catalog.ts';

const files = {
  'a.txt': '1\n2\n',
  'b.txt': '3\n',
  'empty.json': '',
  'folder.csv/inside': '',
  'toy.json': '{ "scenario": "toy", "parameters": { "trace": "a.txt" } }',
  'report.json': '{ "format": "swapmeet-report" }',
  'run.json': '{ "format": "swapmeet-run", "formatVersion": 1 }',
  'sweep.json': '{"format":"swapmeet-sweep","formatVersion":1}\n',
};

/** Runs a line in which `@` stands for a folder with those files. */
async function inFolder(line: string, at = folderWith(files)) {
  const words = line.split(' ').map((word) => word.replaceAll('@', `${at()}/`));
  const result = await swapmeet(words, toyCatalog);
  return { ...result, stderr: result.stderr.replaceAll(`${at()}/`, '') };
}

const refusal = (message: string) => ({ status: 2, stdout: '', stderr: `${message}\n` });

test.each([
  ...['run', 'check', 'sweep', 'step', 'view', 'export', 'list', 'schema', 'replay', 'merge'],
  ...['run toy --trace', 'sweep toy --trace', 'curve --trace', 'reproduce --trace'],
])('%s names a folder or a missing file plainly', async (line) => {
  expect(await inFolder(`${line} @folder.csv`)).toMatchObject(refusal('folder.csv: is a folder, not a file'));
  expect(await inFolder(`${line} @absent`)).toMatchObject(refusal('absent: no such file or directory'));
});

test.each([
  ...['run toy', 'check toy', 'sweep toy', 'export toy', 'model --clients 1'].map((own) => `${own} --out`),
  ...['curve --trace @a.txt --out', 'reproduce --out', 'merge @sweep.json --out', 'sweep toy --save'],
])('%s refuses a path that it cannot write, before the work', async (line) => {
  expect(await inFolder(`${line} @folder.csv`)).toMatchObject(
    refusal('Cannot write folder.csv: it is a folder; name a file in it'),
  );
  expect(await inFolder(`${line} @b.txt/new/c.csv`)).toMatchObject(
    refusal('Cannot write b.txt/new/c.csv: b.txt is a file, not a folder'),
  );
});

test.each([
  ['run toy --trace @a.txt', 'a.txt'],
  ['run toy --trace @a.txt', 'link.txt'],
  ['run toy --compare trace=@b.txt,@a.txt', 'a.txt'],
  ['run @toy.json', 'toy.json'],
  ['run @toy.json', 'a.txt'],
  ['check @toy.json', 'toy.json'],
  ['export @toy.json', 'a.txt'],
  ['sweep toy --vary trace=@b.txt,@a.txt', 'a.txt'],
  ['curve --trace @a.txt', 'a.txt'],
  ['reproduce --trace @a.txt', 'a.txt'],
  ['merge @sweep.json', 'sweep.json'],
])('%s does not write over %s', async (line, out) => {
  const at = folderWith(files);
  symlinkSync(at('a.txt'), at('link.txt'));
  const before = readFileSync(at(out), 'utf8');
  expect(await inFolder(`${line} --out @${out}`, at)).toMatchObject(
    refusal(`Cannot write ${out}: this command reads it; choose another name`),
  );
  expect(readFileSync(at(out), 'utf8')).toBe(before);
});

test.each([
  ['curve', '--trace: missing; give the path of a file'],
  ['curve @a.txt', 'Give a trace as --trace FILE'],
  ['run @a.txt', 'give it as --trace a.txt'],
  ['run @run.json', 'run.json is a saved run; give it to "swapmeet replay"'],
  ['merge @report.json', 'report.json is a report'],
  ['merge @run.json', 'run.json is a saved run'],
  ['replay @sweep.json', 'sweep.json is a saved sweep; give it to "swapmeet merge"'],
  ['replay @a.txt', 'a.txt is not a saved run; "swapmeet check --out FILE" makes one'],
  ['replay @empty.json', 'the file is empty'],
  ['run toy --vary pageSize=1,2', 'Use --compare'],
  ['run toy --compare pageSize=1,2 --compare label=a,b', 'Give it once'],
  ['run toy --time 1', 'Did you mean "--timeline"?'],
])('%s says what to do instead', async (line, advice) => {
  expect(await inFolder(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(advice) });
});

test('a saved run opens with a byte-order mark and in UTF-16', async () => {
  const at = folderWith();
  await inFolder('check toy --fail invariant --workers 1 --out @run.json', at);
  const expected = await inFolder('replay @run.json', at);
  expect(expected.stdout).toContain('all is well');
  const text = `\ufeff${readFileSync(at('run.json'), 'utf8').replaceAll('\n', '\r\n')}`;
  for (const encoding of ['utf8', 'utf16le'] as const) {
    writeFileSync(at('run.json'), text, encoding);
    expect((await inFolder('replay @run.json', at)).stdout).toBe(expected.stdout);
    expect((await inFolder('export @run.json', at)).stdout).toContain('sequenceDiagram');
  }
});
