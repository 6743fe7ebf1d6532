import { request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { type System, systemOf } from '../../src/index.ts';
import { Walk } from '../../src/stepper/walk.ts';
import { linkTo, readLink } from '../../src/viewer/page/link.ts';
import { serveViewer } from '../../src/viewer/server.ts';
import { Stage } from '../../src/viewer/stage.ts';
import replicas from '../stepper/replicas.ts';
import { folderWith } from '../support/folder.ts';

const walkOf = (system: System = systemOf(replicas)) =>
  Walk.ofScenario(system, { scenario: 'replicas', settings: {}, seed: 1, logical: false });

async function serve() {
  const at = folderWith({
    'page/index.html': 'the page',
    'page/app.js': 'code',
    'page/notes.md': 'no',
    'beside.js': 'no',
  });
  const viewer = await serveViewer(walkOf(), 0, at('page'));
  onTestFinished(() => viewer.close());
  const { hostname, port } = new URL(viewer.url);
  const ask = (path: string, headers = {}, body?: string) =>
    new Promise<{ status?: number; text: string; policy: unknown }>((resolve, reject) => {
      const options = {
        hostname,
        port,
        path,
        method: body ? 'POST' : 'GET',
        headers: { 'content-type': 'application/json', ...headers },
      };
      request(options, async (response) => {
        const text = (await response.toArray()).join('');
        resolve({ status: response.statusCode, text, policy: response.headers['content-security-policy'] });
      })
        .on('error', reject)
        .end(body);
    });
  return { ask, at, hostname, port };
}

test('it serves its own files on loopback, and nothing else', async () => {
  const { ask, at, hostname, port } = await serve();
  expect(hostname).toBe('127.0.0.1');
  expect(await ask('/')).toEqual({
    status: 200,
    text: 'the page',
    policy: expect.stringContaining("default-src 'none'"),
  });
  expect((await ask('/app.js?x')).text).toBe('code');
  for (const path of ['/../beside.js', '/%2e%2e/beside.js', '/notes.md', '/api/scene', at('beside.js')])
    expect((await ask(path)).status).toBe(404);
  await expect(serveViewer(walkOf(), Number(port), at('page'))).rejects.toThrow(
    `Cannot listen on port ${port}`,
  );
  await expect(serveViewer(walkOf(), 0, at())).rejects.toThrow('has not been built');
});

test('it answers only its own page, and outlives bad requests', async () => {
  const { ask, port } = await serve();
  const status = async (headers: object, body = '{}') => (await ask('/api/scene', headers, body)).status;
  expect(await status({ host: `localhost.example:${port}` })).toBe(403);
  expect(await status({ origin: 'http://elsewhere.example' })).toBe(403);
  expect(await status({ origin: 'null' })).toBe(403);
  expect(await status({ 'content-type': 'text/plain' })).toBe(415);
  for (const body of ['{', '[]', '{"position":{"step":-1}}', '{"command":"save x"}'])
    expect(await status({}, body)).toBe(400);
  expect(await status({ host: `localhost:${port}`, origin: `http://localhost:${port}` })).toBe(200);
});

test('a link restores its branch in another process, and is refused by another run', () => {
  const stage = new Stage(walkOf());
  const third = stage.scene({ command: 'jump 3' });
  const scene = stage.scene({ position: third.position, command: 'crash backup' });
  const link = linkTo({ position: scene.position });
  expect(new Stage(walkOf()).scene(readLink(link))).toEqual(scene);
  expect(stage.scene({ position: third.position })).toEqual(third);
  expect(() => new Stage(walkOf(systemOf(replicas, { writes: 3 }))).scene(readLink(link))).toThrow(
    'does not fit',
  );
  expect(() => readLink(link.slice(0, -12))).toThrow('cut short');
  expect(() => readLink(link.replace('v=1', 'v=2'))).toThrow('newer');
});

test('a picture is cut to size, and one that throws gives way to the plain one', () => {
  const pictured = (picture: System['picture']) =>
    new Stage(walkOf({ ...systemOf(replicas), picture })).scene({}).cluster.picture;
  const cells = Array.from({ length: 8192 }, (_, index) => ({
    tone: index < 192 ? ('red' as const) : ('blue' as const),
  }));
  expect(
    pictured(() => ({ panels: [{ host: 'backup', groups: [{ label: 'frames', cells }] }] })).panels[0]
      ?.groups?.[0]?.cells,
  ).toEqual([
    { tone: 'red', count: 192 },
    { tone: 'blue', count: 8000 },
  ]);
  expect(pictured(() => expect.fail('no ink'))).toMatchObject({
    caption: expect.stringContaining('no ink'),
    panels: [{ host: 'primary', badges: [{ label: 'writing' }] }, { host: 'backup' }],
  });
});
