/**
 * Generators shaped like the runs in sections 4.2 and 5 of Zhou, Meng and Ma. Sizes and counts that the
 * paper gives are marked so; the rest are assumptions. A program's own work on a page is its published
 * time without replicas, spread over the pages that it touches here.
 */
import type { Call } from '../../actors/numa/messages.ts';
import type { Request } from '../../actors/numa/thread.ts';
import { generateWorkload } from '../../src/index.ts';
import { pageBytes } from './profiles.ts';
import type { Program } from './system.ts';

interface Shape {
  readonly threads: number | undefined;
  readonly processors: number;
  readonly megabytes: number | undefined;
  readonly scale: number;
  readonly seed: number;
}

const scaled = (count: number, scale: number): number => Math.max(1, Math.round(count * scale));
const pagesOf = ({ megabytes, scale }: Shape, usual: number): number =>
  scaled(((megabytes ?? usual) * 2 ** 20) / pageBytes, scale);
const program = (requests: () => Iterator<Request>): Program => ({
  requests: { [Symbol.iterator]: requests },
});
const each = (threads: number, requests: (thread: number) => Iterator<Request>): Program[] =>
  Array.from({ length: threads }, (_, thread) => program(() => requests(thread)));

/** The scheduler can step in after this many pages. */
const requestPages = 16;

function* scan(
  phase: string,
  call: Call,
  first: number,
  pages: number,
  computeMicros: number,
  stride = 1,
): Generator<Request> {
  for (let done = 0; done < pages; done += requestPages) {
    const block = first + done * stride;
    yield { phase, call, block, pages: Math.min(requestPages, pages - done), stride, computeMicros };
  }
}

/** Published: 120 searches of a 40 MB directory, dealt to parallel shells. */
export const greps = 120;

function grep(shape: Shape): Program[] {
  const shells = shape.threads ?? Math.min(greps, 2 * shape.processors);
  const pages = pagesOf(shape, 40);
  const filePages = 8;
  return each(shells, function* (shell) {
    for (let search = shell; search < greps; search += shells) {
      const phase = search < shells ? 'first grep' : 'later greps';
      // Files lie apart on the disk, so that each costs a seek.
      for (let page = 0; page < pages; page += filePages) {
        yield* scan(phase, 'read', 2 * page, Math.min(filePages, pages - page), 310);
      }
    }
  });
}

/** A kernel's source: files of three pages, the first of which are headers. Outputs lie beyond it. */
function sourceTree({ scale, seed }: Shape): Record<'tar' | 'gcc' | 'cscope', Program> {
  const filePages = 3;
  const pages = scaled(17_000, scale) * filePages;
  const [units, headers, includes, objectPages] = [scaled(1000, scale), scaled(1000, scale), 150, 4];

  function* digest(
    phase: string,
    output: number,
    pagesPerWrite: number,
    computeMicros: number,
  ): Generator<Request> {
    let written = 0;
    for (const request of scan(phase, 'read', 0, pages, computeMicros)) {
      yield request;
      yield* scan(phase, 'write', output + written, pagesPerWrite, 0);
      written += pagesPerWrite;
    }
  }

  function* compile(): Generator<Request> {
    const computeMicros = 940;
    let included = 0;
    const popular = { kind: 'zipf', pages: headers, exponent: 1, references: units * includes } as const;
    for (const { page: header } of generateWorkload(popular, seed)) {
      yield* scan('gcc', 'read', header * filePages, filePages, computeMicros);
      if (++included % includes > 0) continue;
      const unit = included / includes - 1;
      yield* scan('gcc', 'read', (headers + unit) * filePages, filePages, computeMicros);
      yield* scan('gcc', 'write', 2 ** 28 + unit * objectPages, objectPages, 0);
    }
  }

  return {
    tar: program(() => digest('tar', 2 ** 27, 4, 1930)),
    gcc: program(compile),
    cscope: program(() => digest('cscope', 2 ** 29, 8, 1230)),
  };
}

/** Published: tar, and then gcc beside cscope. */
function tarGccCscope(shape: Shape): Program[] {
  const { tar, gcc, cscope } = sourceTree(shape);
  return [tar, { ...gcc, after: 0 }, { ...cscope, after: 0 }];
}

export const iozonePhases = ['write', 're-write', 'read', 're-read', 'backward read', 'stride read'] as const;

/** Published: each thread makes six passes over its own 128 MB file, in records of one page. */
function iozone(shape: Shape): Program[] {
  const pages = pagesOf(shape, 128);
  const stride = 17;
  const [write, rewrite, read, reread, backward, strided] = iozonePhases;
  return each(shape.threads ?? 2 * shape.processors, function* (thread) {
    const first = thread * pages;
    for (const phase of [write, rewrite]) yield* scan(phase, 'write', first, pages, 0);
    for (const phase of [read, reread]) yield* scan(phase, 'read', first, pages, 0);
    yield* scan(backward, 'read', first + pages - 1, pages, 0, -1);
    for (let offset = 0; offset < stride; offset++) {
      yield* scan(strided, 'read', first + offset, Math.ceil((pages - offset) / stride), 0, stride);
    }
  });
}

/** Published: 100 concurrent requests for one 40 MB file, sent with `sendfile`. */
function web(shape: Shape): Program[] {
  return each(shape.threads ?? 100, () => scan('web', 'sendfile', 0, pagesOf(shape, 40), 68));
}

/** The bad candidate of 3.1: a single thread that reads the same files again and again while it migrates. */
function loop(shape: Shape): Program[] {
  return each(shape.threads ?? 1, function* () {
    for (let pass = 0; pass < 30; pass++) {
      yield* scan(pass === 0 ? 'first pass' : 'later passes', 'read', 0, pagesOf(shape, 40), 0);
    }
  });
}

/** Those with a fixed cast take neither `threads` nor `megabytes`. */
export const fixedWorkloads = {
  tar: (shape: Shape) => [sourceTree(shape).tar],
  gcc: (shape: Shape) => [sourceTree(shape).gcc],
  cscope: (shape: Shape) => [sourceTree(shape).cscope],
  'tar-gcc-cscope': tarGccCscope,
};

export const workloads = { grep, ...fixedWorkloads, iozone, web, loop };
