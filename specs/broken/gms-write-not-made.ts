/** The file server acknowledges a write that it never makes. */
import { fileServer, fileServerRecipes, gmsSpec } from '../gms/index.ts';

const write = fileServerRecipes.action<'fileWrite'>((_context, { page, request }, io) => {
  io.send(io.sender, { type: 'fileWritten', page, request });
});

export default gmsSpec({
  name: 'gms-write-not-made',
  machines: { fileServer: fileServer.provide({ actions: { write } }) },
  settings: { nodes: [{ frames: 1, script: 'W0 r0' }] },
});
