import type { Command } from 'commander';
import { z } from 'zod';
import { type MissCurve, missCurve } from '../curve/miss-curve.ts';
import { formatNumber } from '../reports/format.ts';
import type { Section, Series } from '../reports/report.ts';
import { filePath, memory } from '../scenario/fields.ts';
import { traceOptions } from '../traces/options.ts';
import { openTrace } from '../traces/trace.ts';
import { version } from '../version.ts';
import { deliver, type OutputOptions, prepareOutput } from './deliver.ts';
import { readParameters } from './select.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

export const schema = traceOptions.omit({ deal: true }).extend({
  trace: filePath(),
  frames: z
    .array(memory(z.int().min(1)))
    .min(1)
    .max(10_000)
    .optional(),
});

function missSection({ references, frames, lruMisses, optMisses }: MissCurve): Section {
  const ratio = (misses = NaN): number => misses / references;
  const series = (name: string, misses: readonly number[]): Series => ({
    name,
    points: frames.map((x, index) => ({ x, y: ratio(misses[index]) })).sort((a, b) => a.x - b.x),
  });
  return {
    title: 'Misses',
    tables: [
      {
        columns: ['Frames', 'LRU misses', 'LRU miss ratio', 'Optimal misses', 'Optimal miss ratio'],
        rows: frames.map((size, index) => [
          size,
          ...[lruMisses[index], optMisses[index]].flatMap((misses) => [misses ?? null, ratio(misses)]),
        ]),
      },
    ],
    plots: [
      {
        kind: 'lines',
        title: 'Miss ratio by memory size',
        x: { label: 'Frames', log: true },
        y: { label: 'Miss ratio' },
        series: [series('LRU', lruMisses), series('Optimum', optMisses)],
      },
    ],
  };
}

function depthSection({ histogram }: MissCurve): Section {
  const points = histogram.map(({ toDepth, references }) => ({ x: formatNumber(toDepth), y: references }));
  return {
    title: 'LRU stack depths',
    tables: [
      {
        columns: ['From depth', 'To depth', 'References'],
        rows: histogram.map(({ fromDepth, toDepth, references }) => [fromDepth, toDepth, references]),
        note: 'The top of the stack is depth 1. First uses have no depth.',
      },
    ],
    plots: [
      {
        kind: 'bars',
        title: 'References by LRU stack depth',
        x: { label: 'Greatest depth in the bucket' },
        y: { label: 'References' },
        series: [{ name: 'References', points }],
      },
    ],
  };
}

export async function curve(session: Session, command: Command): Promise<ExitStatus> {
  const options = command.opts<OutputOptions>();
  const { values, parameters } = readParameters(command, schema);
  const { trace: path, frames, ...reading } = values;
  prepareOutput(options);
  const trace = openTrace(path, reading);
  const result = missCurve(trace, frames);
  const { description } = trace;
  const summary = trace.summary();
  const { name, format, compression, pageMapping } = description;
  const notes = [
    `Read ${name} as ${format}${compression === 'none' ? '' : ` (${compression})`}: ${pageMapping}.`,
    `${formatNumber(summary.records)} records make ${formatNumber(result.references)} references to ` +
      `${formatNumber(result.distinctPages)} pages (${formatNumber(summary.footprintBytes / 2 ** 20)} MiB), ` +
      'and the first use of each is a cold miss.',
    ...summary.notes,
  ];
  await deliver(
    session,
    options,
    { version, parameters, ...result, trace: { ...description, ...summary } },
    {
      title: 'Miss curve',
      provenance: { version, seed: null, parameters },
      sections: [{ text: notes.join('\n\n') }, missSection(result), depthSection(result)],
    },
  );
  return Exit.success;
}
