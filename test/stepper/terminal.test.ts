import { readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { formatRun } from '../../src/check/saved-run.ts';
import { runCommandLine } from '../../src/cli/program.ts';
import { check } from '../../src/check/check.ts';
import { shippedCatalog, swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import replicas, { DURABLE, ORDERED } from './replicas.ts';

const file = fileURLToPath(new URL('replicas.ts', import.meta.url));

async function step(words: string[], ...script: string[]) {
  let [stdout, stderr] = ['', ''];
  const status = await runCommandLine(['step', ...words], {
    catalogUrl: shippedCatalog,
    stdin: Readable.from([script.join('\n')]),
    stdout: { write: (text) => (stdout += text) },
    stderr: { write: (text) => (stderr += text) },
  });
  return {
    status,
    stderr,
    stdout,
    answers: stdout
      .split(/^> .*\n/m)
      .slice(1)
      .map((answer) => answer.trimEnd()),
  };
}

test('a script steps both ways, looks around, and stops at a breakpoint', async () => {
  const { status, answers } = await step(
    [file],
    '# a comment',
    ...[
      'step',
      'changes',
      'show backup log',
      'back',
      'break event ack primary',
      'continue',
      'crash backup',
      'properties',
    ],
    ...['branches', 'switch 1', 'delete 1', 'until state primary done', 'step', 'help', 'quit', 'step'],
  );
  expect(status).toBe(0);
  expect(answers).toEqual([
    'step 1, 1 ms: primary → backup: write version=1 text=x  [empty → holding]\n  backup sends to primary: ack version=1\n  backup notes applied from=0 to=1',
    'backup\n  ~ version: 0 → 1\n  + log[1]: "x"',
    'log: 1 entries\n  1: "x"',
    expect.stringMatching(/^step 0, 0 µs: the actors start\n {2}primary: start {2}\[down → writing\]\n/),
    '1  event ack primary',
    'step 3, 2 ms: backup → primary: ack version=1\nBreakpoint: event ack primary',
    `step 4, 2 ms: crash backup\n  VIOLATED ${DURABLE}: it does not hold`,
    expect.stringContaining(`holds     ${ORDERED}\nviolated  ${DURABLE}`),
    '1  left at step 3; in the order of time',
    'step 3, 2 ms: backup → primary: ack version=1',
    'There are no breakpoints.',
    'step 4, 2 ms: backup → primary: ack version=2  [writing → done]',
    expect.stringContaining('Nothing is pending.'),
    expect.stringMatching(/until CONDITION[^]*break[^]*crash HOST/),
  ]);
});

test.each([
  ['stpe', 'cannot read the command "stpe"'],
  ['jump ten', 'must be a whole number, not "ten"'],
  ['jump 99999999999', 'one jump goes at most'],
  ['deliver 77', 'nothing pending has the number 77'],
  ['break state backup ful', 'has no state "ful"; it has empty, holding'],
  ['until event wrte', 'no such event "wrte"'],
  ['until property nice', 'no property "nice"'],
  ['show nobody', 'there is no actor "nobody"'],
  ['crash nobody', 'there is no host "nobody"'],
  ['switch 1', 'there is no branch 1'],
  ['stpe 3', 'cannot read the command "stpe"'],
  ['crash', 'needs more, as in: crash HOST'],
  ['drop', 'needs more, as in: drop ID'],
  ['show', 'write "show ACTOR'],
  ['pending backup', '"pending" stands alone'],
  ['until step 0', 'step 0 does not lie ahead'],
  ['next choose 1', 'the step has no choice number 1'],
  ['crash "backup', 'cannot read the quoted name'],
])('"%s" is refused by line, and the script goes on', async (line, message) => {
  const { status, stderr, stdout } = await step([file], line, 'step');
  expect(stderr).toMatch(/^line 1: /);
  expect(stderr).toContain(message);
  expect(stdout).toContain('step 1, 1 ms');
  expect(status).toBe(2);
});

test('a branch is found again where it was last left', async () => {
  const { answers } = await step([file], 'crash backup', 'switch 1', 'step 3', 'switch 2', 'switch 1');
  expect(answers.at(-1)).toMatch(/^step 3,/);
});

test('a run without time refuses to wait for one', async () => {
  expect((await step([file, '--logical'], 'until time 1ms')).stderr).toContain('this run has no time');
});

test('a keyboard leaves raw mode for each command, so that Ctrl-C can end a long one', async () => {
  const setRawMode = vi.fn();
  const prompts = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => prompts.mockRestore());
  await runCommandLine(['step', file], {
    catalogUrl: shippedCatalog,
    stdin: Object.assign(Readable.from(['step\nstpe\nquit\n']), { isTTY: true, isRaw: true, setRawMode }),
    stdout: { write: () => true },
    stderr: { write: () => true },
  });
  expect(setRawMode.mock.calls.flat()).toEqual([false, true, false, true]);
});

test("users' text cannot steer the terminal, and a throw is shown at its step", async () => {
  const { stdout, status } = await step(
    [file, '--set', 'text=\u001b[2J\nstep 9'],
    'step',
    'explode backup',
    'step',
    'back',
  );
  expect(stdout).toContain('text=\\u001b[2J\\nstep 9');
  expect(stdout).toMatch(/step 2, 1 ms: send explode backup\n {2}THREW boom[^]*cannot go on[^]*step 1,/);
  expect(status).toBe(0);
});

test('a saved branch replays, opens again, and is never overwritten', async () => {
  const saved = folderWith()('branch.json');
  const first = await step([file], 'jump 3', 'crash backup', `save ${saved}`, 'back', `save ${saved}`);
  expect(first.stderr).toContain('exists; choose another name');
  expect(await swapmeet(['replay', saved])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(DURABLE),
  });
  expect((await step([saved], 'end')).answers[0]).toContain(
    `step 4, 2 ms: crash backup\n  VIOLATED ${DURABLE}`,
  );
  expect((await step([saved, '--seed', '2'])).stderr).toContain('brings its own settings');
});

test('a tour shows its captions, skips hardware unless asked, and can be saved', async () => {
  const saved = folderWith()('tour.json');
  const { answers } = await step(
    ['fault-case-2'],
    'continue',
    'step 3',
    'back 3',
    'hardware on',
    'step',
    'end',
    `save ${saved}`,
  );
  expect(answers[0]).toContain('» n0 is full');
  expect(answers[1]).not.toMatch(/kernelDone|transmitted/);
  expect(answers[2]).toBe(answers[0]);
  expect(answers[4]).toContain('kernelDone');
  expect(answers[5]).toContain('That is case 2');
  expect((await swapmeet(['replay', saved])).status).toBe(0);
});

test.each([
  ['cut short', (text: string) => text.slice(0, -60), 'is cut short'],
  ['cut within its first line', (text: string) => text.slice(0, 18), 'is cut short'],
  [
    'newer',
    (text: string) => text.replace('"formatVersion": 1', '"formatVersion": 2'),
    'newer than this swapmeet',
  ],
  [
    'from another protocol',
    (text: string) => text.replace('"settings": {', '"settings": {"text":"y"'),
    'has changed since',
  ],
])('a counterexample that is %s is refused by step, view and export', async (_, damage, message) => {
  const { counterexample } = check(replicas, { exhaustive: true, file });
  const path = folderWith({ 'run.json': formatRun(counterexample!) })('run.json');
  expect((await step([path], 'end')).stdout).toContain(`VIOLATED ${ORDERED}`);
  writeFileSync(path, damage(readFileSync(path, 'utf8')));
  for (const refused of [
    await step([path], 'end'),
    await swapmeet(['view', path]),
    await swapmeet(['export', path]),
  ])
    expect(refused).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test("a user's file may be a tour, whose captions end where a branch leaves it", async () => {
  const tour = folderWith({
    'tour.ts': `
      import { defineTour } from 'swapmeet';
      import replicas from ${JSON.stringify(file)};
      export default defineTour(replicas, { name: 'mine', description: '', script({ until, say }) {
        until('an ack', ({ deliveries }) => deliveries[0].event.type === 'ack');
        say('The first write is safe.');
      } });`.replace(
      "'swapmeet'",
      JSON.stringify(fileURLToPath(new URL('../../src/index.ts', import.meta.url))),
    ),
  })('tour.ts');
  const { answers } = await step([tour], 'continue', 'back', 'delay 1ms', 'step');
  expect(answers[0]).toMatch(/^step 3,[^]*» The first write is safe\.$/);
  expect(answers.slice(1).join()).not.toContain('»');
});
