/** Handing out frames: to blocks that enter the normal cache, and to applications. */
import { InputError, present } from '../../src/index.ts';
import { memoryRecipes, type MemoryContext, type MemoryEffects } from './memory-context.ts';
import { addOriginal } from './normal-cache.ts';
import type { Access } from './messages.ts';

const { action, guard } = memoryRecipes;

function takeFrame(context: MemoryContext): Access {
  context.freeFrames--;
  return present(context.needingFrames.shift(), 'an access that needs a frame');
}

function install(context: MemoryContext, access: Access, version: number, io: MemoryEffects): void {
  const { computer, originals, node } = context;
  addOriginal(originals, access.block, version, computer.memories.length);
  io.send(computer.directory, { type: 'placed', block: access.block, node });
  io.send(io.self, access);
}

/** Applications never get the last frame, so that file accesses still make progress. */
function framesToGive({ computer, freeFrames, takenFrames, wantedFrames }: MemoryContext): number {
  return Math.min(freeFrames, Math.min(wantedFrames, computer.frames - 1) - takenFrames);
}

export const allocatingGuards = {
  canAllocate: guard(({ needingFrames, freeFrames }) => needingFrames.length > 0 && freeFrames > 0),
  overwritesPage: guard(({ needingFrames }) => needingFrames[0]?.call === 'write'),
  changesDemand: guard<'squeeze'>(({ wantedFrames }, { frames }) => frames !== wantedFrames),
  applicationsDiffer: guard(
    (context) => context.wantedFrames !== context.takenFrames && framesToGive(context) !== 0,
  ),
};

export const allocatingActions = {
  queueForFrame: action<'load'>(({ needingFrames }, { access }) => void needingFrames.push({ ...access })),
  createPage: action((context, _event, io) => {
    const access = takeFrame(context);
    install(context, access, access.version, io);
  }),
  readDisk: action((context, _event, io) => {
    const access = takeFrame(context);
    context.loading.set(access.block, access);
    io.send(context.computer.disk, { type: 'diskRead', block: access.block, tag: 0 });
    io.count('diskReads');
  }),
  installPage: action<'diskReadDone'>((context, { block, version }, io) => {
    install(context, present(context.loading.get(block), 'the access that loads'), version, io);
    context.loading.delete(block);
  }),
  noteDemand: action<'squeeze'>((context, { frames }) => {
    const most = context.computer.frames;
    if (!Number.isInteger(frames) || frames < 0 || frames > most) {
      throw new InputError(`squeeze takes frames=N, from 0 to the node's ${most}, not ${frames}`);
    }
    context.wantedFrames = frames;
  }),
  settleApplications: action((context) => {
    const frames = framesToGive(context);
    context.freeFrames -= frames;
    context.takenFrames += frames;
  }),
};
