import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { DURABLE, ORDERED } from '../stepper/replicas.ts';
import { start } from '../support/built.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);
const replicas = fileURLToPath(new URL('../stepper/replicas.ts', import.meta.url));
const quiet = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (name) => `--disable-${name}`,
);

/** Runs in the page: the hosts that a message's arrow or label lies on. */
function coveredPanels(): (string | undefined)[] {
  const flights = [...document.querySelectorAll('#cluster .flight :is(rect, line)')];
  const covers = (a: DOMRect, b: DOMRect) =>
    a.left + 1 < b.right && b.left + 1 < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
  return [...document.querySelectorAll<SVGElement>('#cluster .host')]
    .filter((host) =>
      flights.some((part) => covers(part.getBoundingClientRect(), host.getBoundingClientRect())),
    )
    .map(({ dataset }) => dataset.host);
}

describe.skipIf(!executablePath && !process.env.SWAPMEET_REQUIRE_TOOLS)('in the chromium on PATH', () => {
  let browser: Browser;
  beforeAll(async () => {
    if (!executablePath) throw new Error('chromium is not on PATH');
    browser = await chromium.launch({ executablePath, args: [...quiet, '--no-first-run'] });
  });
  afterAll(() => browser?.close());

  /** Also fails the test on any error in the page, and on any request that leaves the viewer. */
  async function view(...words: string[]) {
    const { output, child } = start(['view', ...words], folderWith()());
    await vi.waitUntil(() => output.stdout.includes('\n') || child.exitCode !== null, 100_000);
    const url = output.stdout.trim();
    expect(url, output.stderr).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    const complaints: string[] = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on(
      'console',
      (message) => message.text().includes('Content Security') && complaints.push(message.text()),
    );
    page.on('request', (request) => request.url().includes(url) || complaints.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(url);
    const shows = (selector: string, text: string) =>
      expect
        .poll(async () => (await page.locator(selector).allTextContents()).join('\n'), { timeout: 30_000 })
        .toContain(text);
    const at = async (step: number) => {
      await page.locator('#step', { hasText: new RegExp(`^${step}$`) }).waitFor();
      await page.locator('.app[aria-busy=false]').waitFor();
    };
    await at(0);
    return { page, url, shows, at };
  }

  test('pick a child under its parent, outlive it, and choose another outcome of a service', async () => {
    const { page, shows, at } = await view(fileURLToPath(new URL('../stepper/shop.ts', import.meta.url)));
    await shows('#statechart .invoke', 'invoke charge');
    await page.getByRole('button', { name: /charge fails: declined/ }).click();
    await shows('#next', 'charge returns {receipt: 7}, in 200 ms');
    await page.keyboard.press('ArrowRight');
    await at(1);
    await page.locator('[data-host=shop] [data-child="shop/x:0/label"]').click();
    await shows('#statechart', 'Statechart of shop/x:0/label');
    await page.keyboard.press('ArrowRight');
    await shows('#statechart', 'shop/x:0/label does not run at this step');
    await shows('.state.inner.active', 'sent');
  });

  test('walk a counterexample both ways, reorder it away, crash a node and see an invariant turn red', async () => {
    const saved = folderWith()('run.json');
    expect((await swapmeet(['check', replicas, '--exhaustive', '--out', saved])).status).toBe(1);
    const { page, shows, at } = await view(saved);
    const violated = page.locator('#properties [data-status=violated]');
    await shows('#caption', `breaks "${ORDERED}"`);
    await shows('.state.inner.active', 'writing');

    await page.keyboard.press('ArrowRight');
    await at(1);
    await shows('#headline', 'write version=2');
    await shows('.state.inner.active', 'holding');
    await shows('.changes', 'version 0 → 2');
    await page.getByRole('button', { name: 'Step →' }).click();
    await at(2);
    await shows('[role=alert]', 'version 1 follows 2');
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.press('ArrowLeft');
    await at(0);
    expect(await violated.count()).toBe(0);

    await page.locator('#next .pick', { hasText: 'write version=1' }).click();
    await at(1);
    await page.getByLabel('Timeline').fill('3');
    await at(3);
    await shows('#sequence', 'ack version=1');
    expect(await violated.count()).toBe(0);

    await page.getByLabel('Host').selectOption('backup');
    await page.getByRole('button', { name: 'Crash' }).click();
    await at(4);
    await shows('.host.down', 'backup');
    expect(await violated.textContent()).toContain(DURABLE);
    const colour = await violated.evaluate((element) => getComputedStyle(element).color);
    const [red, green, blue] = colour.match(/\d+/g)!.map(Number);
    expect(red).toBeGreaterThan(2 * Math.max(green!, blue!));

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Save run' }).click(),
    ]);
    expect(JSON.parse(readFileSync(await download.path(), 'utf8')).violation.property).toBe(DURABLE);
    await page.reload();
    await at(4);
    expect(await violated.textContent()).toContain(DURABLE);
    await page.goBack();
    await at(3);
    expect(await violated.count()).toBe(0);
  });

  test("users' text stays text, and a throw, a bad command and a bad link are each explained", async () => {
    const text = '<img src=x><b id=bold>';
    const { page, url, shows, at } = await view(replicas, '--set', `text=${text}`, '--limit', '1');
    await page.keyboard.press('ArrowRight');
    await at(1);
    for (const pane of ['#headline', '#sequence', '#cluster', '#next', '#context']) await shows(pane, text);
    expect(await page.locator('img, #bold').count()).toBe(0);
    await page.keyboard.press('End');
    await at(2);
    await shows('[role=alert]', 'the backup is full');
    await page.keyboard.press('Home');
    await page.keyboard.press('/');
    await page.keyboard.type('crash nobody\n');
    await shows('[role=alert]', 'there is no host "nobody"');
    await page.goto(`${url}#v=1&step=1&run=other&moves=0`);
    await shows('[role=alert]', 'This link does not fit');
  });

  test('a tour tells its story over the frames of each node, in light and dark', async () => {
    const { page, shows } = await view('fault-case-3');
    await shows('#caption', 'Global Memory Service');
    expect(await page.locator('.cell.green').count()).toBe(0);
    for (let caption = 1; caption <= 3; caption++) await page.keyboard.press('n');
    await shows('#caption', 'keeps n0:10 as a global page');
    await shows('.cell.green', 'n0:10');
    await shows('#cluster', 'initiator');
    await shows('.state.inner.active', 'asleep');
    await shows('#statechart .taken', 'putpage');
    await shows('#asides', 'n1 notes discarded n1:d');
    for (const [width, height] of [
      [1280, 640],
      [420, 900],
    ] as const) {
      await page.setViewportSize({ width, height });
      await expect.poll(() => page.evaluate(coveredPanels)).toEqual([]);
    }
    const background = () => page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
    await page.keyboard.press('t');
    expect(await background()).toBe(light);
  });
});
