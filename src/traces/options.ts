import { z } from 'zod';
import { inBytes } from '../scenario/fields.ts';
import { formatNames } from './formats.ts';
import { roles, timeUnits } from './layout.ts';
import { limits } from './limits.ts';

const bytes = z
  .int()
  .min(1)
  .max(2 ** 30);

/** Each key is also a flag: `pageSize` is `--page-size`. */
export const traceOptions = z.strictObject({
  format: z.enum(formatNames).optional().describe("The trace's format, where its content leaves doubt"),
  pageSize: bytes.meta(inBytes).default(4096).describe('Bytes in a page'),
  columns: z
    .union([z.string(), z.partialRecord(z.enum(roles), z.union([z.string(), z.int().min(1)]))])
    .optional()
    .describe(`Columns by name or number from 1, as in offset=3,size=len. Roles: ${roles.join(', ')}`),
  radix: z.enum(['hex', 'decimal']).optional().describe('How addresses and ids without 0x are written'),
  sectorSize: bytes.default(512).describe('Bytes in a sector'),
  timeUnit: z.enum(timeUnits).optional().describe("The unit of the trace's times"),
  writeOps: z
    .string()
    .min(1)
    .optional()
    .describe(
      'The operations that write, as in put,post, where all others read; +copy adds to the usual ones',
    ),
  readOps: z.string().min(1).optional().describe('Operations that read, beside the usual ones'),
  skipOps: z
    .string()
    .min(1)
    .optional()
    .describe('Operations that touch no page, beside discards and flushes'),
  deal: z
    .int()
    .min(1)
    .max(limits.hosts)
    .optional()
    .describe("Deal the trace's records in turn among this many nodes"),
});

export type TraceOptions = z.input<typeof traceOptions>;
export type Settings = z.output<typeof traceOptions>;
