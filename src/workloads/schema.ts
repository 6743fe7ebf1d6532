import { z } from 'zod';

const count = z.int().min(1);
const pages = count.max(2 ** 30).describe('Size of the range of pages');
const references = count.describe('References to make');
const exponent = z.number().min(0).max(10);
const common = {
  firstPage: z
    .int()
    .min(0)
    .max(2 ** 50)
    .default(0)
    .describe('Number of the lowest page'),
  writeRatio: z.number().min(0).max(1).default(0).describe('Share of the references that write'),
};

const patterns = [
  z.strictObject({ kind: z.literal('sequential'), pages, ...common }).describe('Each page once, in order'),
  z
    .strictObject({ kind: z.literal('loop'), pages, references, ...common })
    .describe('The pages in order, over and over'),
  z
    .strictObject({ kind: z.literal('uniform'), pages, references, ...common })
    .describe('Every page equally likely'),
  z
    .strictObject({
      kind: z.literal('zipf'),
      pages,
      references,
      exponent: exponent.default(1).describe('The page of rank k has weight 1 / k^exponent'),
      ...common,
    })
    .describe('A few hot pages and a long tail'),
  z
    .strictObject({
      kind: z.literal('shared-files'),
      files: count.max(2 ** 24).describe('Number of files'),
      pagesPerFile: count.max(2 ** 24).describe('Pages in each file'),
      references,
      exponent: exponent.default(0).describe('The file of rank k has weight 1 / k^exponent'),
      ...common,
    })
    .describe('Files that all nodes share, each chosen at random and read from start to end'),
] as const;

const patternSchema = z.discriminatedUnion('kind', patterns);

export const workloadSchema = z.discriminatedUnion('kind', [
  ...patterns,
  z
    .strictObject({
      kind: z.literal('phases'),
      phases: z.array(patternSchema).min(1).describe('Workloads of the other kinds'),
      repeat: count.default(1).describe('Times to go through the phases'),
    })
    .describe('One workload after another'),
]);

export type Pattern = z.output<typeof patternSchema>;
export type WorkloadDescription = z.input<typeof workloadSchema>;
