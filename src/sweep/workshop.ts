import { messageOf } from '../errors.ts';
import { moduleUrl } from '../module-url.ts';
import { changedAmong, type FileVersions, stampOf } from '../scenario/file-version.ts';
import { codeOn } from './code.ts';
import { type Need, needSchema, requireOwnVersion, type Site } from './order.ts';
import { IsolatedPool } from './isolated-pool.ts';
import { isOutdated, unfit } from './unfit.ts';

/** How long a scenario file is taken to be as it was, if nothing that it loaded has changed. */
const TRUST_MILLIS = 30_000;

/** Threads for the shipped scenarios, or for one version of one file. */
export interface Bench {
  readonly pool: IsolatedPool;
  readonly site: Site;
}

/** The last loading of a file. */
interface Look {
  readonly millis: number;
  readonly files: FileVersions;
  readonly error?: string;
}

/** What a worker can run. It follows its files through edits, with new threads for each version. */
export class Workshop {
  readonly threads: number;
  private readonly shipped: Bench;
  private readonly files: readonly string[];
  private readonly byHash = new Map<string, Bench>();
  private readonly looks = new Map<string, Look>();
  private readonly pools = new Set<IsolatedPool>();
  private turn: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(site: Site, files: readonly string[], threads?: number) {
    this.shipped = { pool: new IsolatedPool(threads), site };
    this.pools.add(this.shipped.pool);
    this.threads = this.shipped.pool.size;
    this.files = files;
  }

  /** Throws the reason if there is none. `askedMillis` is when the need first came up. */
  async benchFor(text: string, askedMillis: number): Promise<Bench> {
    const data: unknown = JSON.parse(text);
    requireOwnVersion(data);
    const need = needSchema.parse(data);
    const bench = 'shelf' in need.scenario ? this.shipped : await this.benchOf(need.scenario, askedMillis);
    const input = { need, site: bench.site };
    await bench.pool
      .run({ module: moduleUrl('./order.ts', import.meta.url), name: 'vet', input })
      .catch((error: unknown) => {
        this.distrust(bench, error);
        throw error;
      });
    return bench;
  }

  /** Lets go of threads that have said that their code is out of date. */
  distrust(bench: Bench, error: unknown): void {
    const [hash] = [...this.byHash].find(([, own]) => own === bench) ?? [];
    if (hash === undefined || !isOutdated(error)) return;
    this.byHash.delete(hash);
    this.looks.delete(bench.site.file ?? '');
    this.retire(bench.pool);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.pools].map((pool) => pool.close()));
  }

  private retire(pool: IsolatedPool): void {
    void pool.closeWhenIdle().then(() => this.pools.delete(pool));
  }

  private async benchOf(
    { codeHash, name }: Extract<Need['scenario'], { codeHash: string }>,
    askedMillis: number,
  ): Promise<Bench> {
    for (const file of this.files) {
      if (this.byHash.has(codeHash)) break;
      await (this.turn = this.turn.then(() => this.look(file, askedMillis)));
    }
    const bench = this.byHash.get(codeHash);
    if (bench) return bench;
    const errors = [...this.looks.values()].flatMap(({ error }) => error ?? []);
    const advice = 'name its file after "swapmeet worker", and give it the same imports and tsconfig';
    throw unfit(
      [`The worker has not been given this version of the scenario "${name}": ${advice}`, ...errors].join(
        '\n',
      ),
    );
  }

  private async look(file: string, askedMillis: number): Promise<void> {
    const last = this.looks.get(file);
    const millis = performance.now();
    const isRecent = last && last.millis >= Math.max(askedMillis, millis - TRUST_MILLIS);
    if (this.closed || (isRecent && changedAmong(last.files) === undefined)) return;
    const pool = new IsolatedPool(this.threads);
    this.pools.add(pool);
    const before = new Map(
      [file, ...(last?.files.keys() ?? [])].map((path) => [path, { stamp: stampOf(path) }]),
    );
    try {
      const { hash, files } = await codeOn(pool, file);
      this.looks.set(file, { millis, files });
      if (this.byHash.has(hash)) this.retire(pool);
      else this.byHash.set(hash, { pool, site: { ...this.shipped.site, file } });
    } catch (error) {
      this.looks.set(file, { millis, files: before, error: messageOf(error) });
      this.retire(pool);
    }
  }
}
