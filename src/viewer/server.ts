import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { InputError, messageOf } from '../errors.ts';
import type { Walk } from '../stepper/walk.ts';
import { downloads, type SceneRequest } from './scene.ts';
import { Stage } from './stage.ts';

const LOOPBACK = '127.0.0.1';
const MOST_BODY_BYTES = 16 * 2 ** 20;
const BUILT_PAGE = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../../dist/page' : '../../page', import.meta.url),
);
const TYPES = new Map([
  ['.html', 'text/html'],
  ['.js', 'text/javascript'],
  ['.css', 'text/css'],
  ['.svg', 'image/svg+xml'],
]);
const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

const count = z.int().min(0);
const requestSchema: z.ZodType<SceneRequest> = z.strictObject({
  position: z
    .strictObject({ step: count, moves: z.array(z.tuple([count, z.string()])), print: z.string() })
    .optional(),
  command: z.string().optional(),
  actor: z.string().optional(),
  hardware: z.boolean().optional(),
  lanes: z.enum(['hosts', 'actors']).optional(),
  open: z.array(z.tuple([z.string(), count])).optional(),
});

interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string | Buffer;
}

const plain = (status: number, body: string): Reply => ({ status, type: 'text/plain', body });

/** The page is read once, so no request's path ever reaches the file system. */
function readPage(directory: string): Map<string, Reply> {
  if (!existsSync(join(directory, 'index.html')))
    throw new InputError('The viewer\'s page has not been built. Run "npm run build".');
  const files = new Map<string, Reply>();
  for (const name of readdirSync(directory)) {
    const type = TYPES.get(extname(name));
    if (type)
      files.set(name === 'index.html' ? '/' : `/${name}`, {
        status: 200,
        type,
        body: readFileSync(join(directory, name)),
      });
  }
  return files;
}

async function readRequest(request: IncomingMessage): Promise<SceneRequest> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes <= MOST_BODY_BYTES) chunks.push(chunk);
  }
  if (bytes > MOST_BODY_BYTES) throw new InputError('The request is too large.');
  try {
    return requestSchema.parse(JSON.parse(Buffer.concat(chunks).toString()));
  } catch (error) {
    throw new InputError(
      `The request is damaged: ${error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)}`,
    );
  }
}

async function answer(
  request: IncomingMessage,
  files: ReadonlyMap<string, Reply>,
  stage: Stage,
): Promise<Reply> {
  const { method, url = '', headers } = request;
  const { host = '', origin } = headers;
  // Another site can point its own name at this address. Any port passes, so that a tunnel works.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host))
    return plain(403, 'The viewer answers only as 127.0.0.1 or localhost.');
  if (origin !== undefined && origin !== `http://${host}`)
    return plain(403, 'The viewer answers only its own page.');
  const path = url.replace(/\?.*/s, '');
  if (method === 'GET' || method === 'HEAD') return files.get(path) ?? plain(404, 'Not found.');
  const download = downloads.find((name) => path === `/api/${name}`);
  if (method !== 'POST' || (path !== '/api/scene' && !download)) return plain(404, 'Not found.');
  if (!headers['content-type']?.startsWith('application/json')) return plain(415, 'Send application/json.');
  const wanted = await readRequest(request);
  if (download) return plain(200, stage.download(download, wanted));
  return { status: 200, type: 'application/json', body: JSON.stringify(stage.scene(wanted)) };
}

interface Viewer {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the viewer on the loopback address. Port 0 is any that is free. `answered` is called after each request. */
export async function serveViewer(
  walk: Walk,
  port: number,
  pageDirectory = BUILT_PAGE,
  answered?: () => void,
): Promise<Viewer> {
  const files = readPage(pageDirectory);
  const stage = new Stage(walk);
  const server = createServer((request, response) => {
    void answer(request, files, stage)
      .catch((error: unknown) => plain(error instanceof InputError ? 400 : 500, messageOf(error)))
      .then(({ status, type, body }) => {
        response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
        answered?.();
      });
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) =>
      reject(new InputError(`Cannot listen on port ${port}: ${error.message}. --port 0 takes any free one.`)),
    );
    server.listen(port, LOOPBACK, resolve);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
