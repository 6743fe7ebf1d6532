import { messageOf } from '../../errors.ts';
import type { Download, Scene, SceneRequest } from '../scene.ts';
import { linkTo, readLink } from './link.ts';

const FILE_NAMES: Record<Download, string> = {
  run: 'run.json',
  sequence: 'sequence.mmd',
  statechart: 'statechart.mmd',
};
/** A key that is held down must not queue more than can be caught up with. */
const MOST_QUEUED = 8;

async function post(path: string, request: SceneRequest): Promise<Response> {
  const response = await fetch(`/api/${path}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(request),
  }).catch(() => {
    throw new Error('"swapmeet view" does not answer. Start it again on the same port, and carry on.');
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** The page's side of the stepper. Requests go one at a time, each from where the last one led. */
export class Remote {
  scene: Scene | undefined;
  error: string | undefined;
  request: SceneRequest = {};
  private readonly queue: (() => Promise<void>)[] = [];
  private scrubbedTo: number | undefined;
  private readonly changed: () => void;

  constructor(changed: () => void) {
    this.changed = changed;
  }

  get busy(): boolean {
    return this.queue.length > 0;
  }

  /** Goes where the address bar says or, if that cannot be, to the start with the reason shown. */
  followLink(): void {
    this.enqueue(async () => {
      try {
        await this.show(readLink(location.hash));
      } catch (error) {
        await this.show({ position: undefined }, false);
        throw error;
      }
    });
  }

  perform(command: string): void {
    if (this.queue.length < MOST_QUEUED) this.enqueue(() => this.show({ command }));
  }

  /** Jumps, and skips the places that the slider has already left. */
  scrub(step: number): void {
    const waiting = this.scrubbedTo !== undefined;
    this.scrubbedTo = step;
    if (waiting) return;
    this.enqueue(() => {
      const command = `jump ${this.scrubbedTo}`;
      this.scrubbedTo = undefined;
      return this.show({ command });
    });
  }

  set(change: Omit<SceneRequest, 'position' | 'command'>): void {
    this.enqueue(() => this.show(change));
  }

  download(what: Download): void {
    this.enqueue(async () => {
      const href = URL.createObjectURL(await (await post(what, this.request)).blob());
      Object.assign(document.createElement('a'), { href, download: FILE_NAMES[what] }).click();
      URL.revokeObjectURL(href);
    });
  }

  private async show(change: SceneRequest, relink = true): Promise<void> {
    const wanted = { ...this.request, ...change };
    const scene = (await (await post('scene', wanted)).json()) as Scene;
    const branched = JSON.stringify(scene.position.moves) !== JSON.stringify(this.scene?.position.moves);
    this.scene = scene;
    this.request = { ...wanted, position: scene.position, command: undefined };
    document.title = `${scene.title} · swapmeet`;
    // A branch is a new entry, so the browser's Back button returns to the one before.
    if (relink)
      history[branched && change.command !== undefined ? 'pushState' : 'replaceState'](
        null,
        '',
        linkTo(this.request),
      );
  }

  private enqueue(task: () => Promise<void>): void {
    this.queue.push(task);
    this.changed();
    if (this.queue.length === 1) void this.work();
  }

  private async work(): Promise<void> {
    for (let task = this.queue[0]; task; task = this.queue[0]) {
      this.error = await task().then(() => undefined, messageOf);
      this.queue.shift();
      this.changed();
    }
  }
}
