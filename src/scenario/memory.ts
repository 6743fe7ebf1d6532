// Memory written in bytes, as in 4GiB. It becomes frames outside the schema, since that takes the page size too.
import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { BYTES_FORMAT, FRAMES_FORMAT } from './fields.ts';
import type { Settings } from './scenario.ts';
import { mapLeaves, type Path, shapesAt, withDefaults } from './shapes.ts';
import { shown } from './suggest.ts';

const AMOUNT = /(?<![\d.e-])(\d+(?:\.\d+)?|\.\d+) ?(?:([kmgtp])(i?))?b(?![a-z\d])/gi;
const USUAL_PAGE_BYTES = 4096;

function inUnits(text: string, unitBytes: number, fail: (cause: string) => never): string {
  const bare = /\d ?([kmgtp])(?![a-z\d])/i.exec(text)?.[1]?.toUpperCase();
  if (bare) fail(`write ${bare}iB for powers of 1024 or ${bare}B for powers of 1000, not ${shown(text)}`);
  return text.replace(AMOUNT, (whole, amount: string, prefix = '', binary = '') => {
    const power = ' kmgtp'.indexOf(String(prefix).toLowerCase() || ' ');
    const bytes = Math.round(Number(amount) * (binary ? 1024 : 1000) ** power);
    if (bytes > 0 && bytes < unitBytes) fail(`${whole} is less than a page of ${unitBytes} bytes`);
    return String(Math.floor(bytes / unitBytes));
  });
}

/** The settings with every `memory()` parameter as a number of whole frames. */
export function withFrames(schema: z.ZodType, settings: Settings, place: (path: Path) => string): Settings {
  const convert = (given: Settings, format: string, unitBytes: number): Settings =>
    mapLeaves(given, (value, path) => {
      const shape =
        typeof value === 'string' && shapesAt(schema, path).find((each) => each.format === format);
      if (!shape) return value;
      const text = inUnits(value, unitBytes, (cause) => {
        throw new InputError(`${place(path)}: ${cause}`);
      });
      return shape.type !== 'string' && text !== value && /^\s*\d+\s*$/.test(text) ? Number(text) : text;
    });
  const sized = convert(settings, BYTES_FORMAT, 1);
  const { pageSize } = withDefaults(schema, sized);
  return convert(
    sized,
    FRAMES_FORMAT,
    typeof pageSize === 'number' && pageSize >= 1 ? pageSize : USUAL_PAGE_BYTES,
  );
}
