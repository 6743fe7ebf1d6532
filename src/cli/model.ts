import type { Command } from 'commander';
import { z } from 'zod';
import { solveModel } from '../model/network.ts';
import { duration } from '../scenario/fields.ts';
import { version } from '../version.ts';
import { deliver, type OutputOptions, prepareOutput } from './deliver.ts';
import { readParameters } from './select.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

export const schema = z.strictObject({
  clients: z.int(),
  routing: z.array(z.number()).default([1]),
  think: duration().prefault('5ms'),
  service: z.array(duration()).prefault(['194us']),
  putRatio: z.number().default(1),
  exact: z.boolean().default(false),
});

export async function model(session: Session, command: Command): Promise<ExitStatus> {
  const options = command.opts<OutputOptions>();
  const { values, parameters } = readParameters(command, schema);
  const { think, service, ...network } = values;
  prepareOutput(options);
  const solution = solveModel({
    ...network,
    thinkSeconds: think / 1e6,
    serviceSeconds: service.map((micros) => micros / 1e6),
  });
  const overall = {
    columns: ['Response (µs)', 'Getpages a second'],
    rows: [[solution.responseSeconds * 1e6, solution.throughputPerSecond]],
  };
  const servers = {
    columns: ['Server', 'Share of requests', 'Utilization'],
    rows: solution.utilization.map((busy, index) => [index + 1, network.routing[index] ?? null, busy]),
  };
  await deliver(
    session,
    options,
    { version, parameters, ...solution },
    {
      title: 'Queueing model',
      provenance: { version, seed: null, parameters },
      sections: [{ tables: [overall, servers] }],
    },
  );
  return Exit.success;
}
