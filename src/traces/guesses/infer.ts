// From the first records of a table or of JSON Lines to a layout.
import { assignColumns } from './columns.ts';
import { Draft, type Grid, type Mapping } from './draft.ts';
import { looksLikeTime } from './evidence.ts';
import type { Radix } from '../fields.ts';
import { roles, type Layout, type Reading, type TimeUnit } from '../layout.ts';
import { plainName, timeUnitOf } from './names.ts';
import type { Settings } from '../options.ts';
import { holdsLists, itemsOf } from './place.ts';
import { settleObjectSizes } from './object-sizes.ts';
import { settleReach } from './reach.ts';
import { refuseStages, settleOperation } from './operation-column.ts';
import { noteUnused, settleRepeats, settleSpaces } from './spare-columns.ts';
import { judgeTimes, type TimeVerdict } from './time-unit.ts';

interface Inference extends Pick<Reading, 'notes' | 'timeDoubt'> {
  layout: Omit<Layout, 'format' | 'dialect' | 'minFields' | 'maxFields'> & Required<Pick<Layout, 'flag'>>;
}

export function inferLayout(grid: Grid, mapping: Mapping, settings: Settings): Inference {
  const draft = new Draft(grid, mapping, settings);
  const { columns, notes } = draft;
  assignColumns(draft);
  settleSpaces(draft);
  if ((columns.page ?? columns.key) === undefined) settleReach(draft);
  else settleObjectSizes(draft);
  const operations = settleOperation(draft);
  refuseStages(draft);
  settleRepeats(draft);
  noteUnused(draft);
  const radix = radixOf(draft);
  const time = timeOf(draft);
  if (time?.note !== undefined) notes.push(time.note);
  const place = draft.place();
  const shape = roles.flatMap((role) => {
    const column = columns[role];
    return column === undefined ? [] : [`${role}=${grid.unordered ? draft.title(column) : column + 1}`];
  });
  return {
    layout: {
      shape: shape.join(','),
      columns,
      listed: holdsLists(draft, place),
      title: (column) => draft.title(column),
      flag: (changes) => draft.flag(changes),
      ...(radix && { radix }),
      ...(operations && { operations }),
      ...(time && { timeUnit: time.unit }),
    },
    notes,
    timeDoubt: time?.doubt,
  };
}

function radixOf(draft: Draft): Radix | undefined {
  const { address } = draft.columns;
  if (address === undefined || draft.settings.radix !== undefined) return undefined;
  const values = draft.values(address).flatMap(itemsOf);
  if (!values.some((value) => /^0x|^\d*[a-f][\da-f]*$/i.test(value)))
    draft.grid.fail('the addresses may be decimal or hexadecimal; add --radix decimal or --radix hex');
  return values.every((value) => /^0x|^\d+$/i.test(value)) ? 10 : 16;
}

/** Published traces whose header leaves out the unit, where their times are whole and below 10^11. */
const publishedUnits: [string, TimeUnit][] = [
  ['hashids inputlength outputlength timestamp', 'ms'], // Mooncake
  ['lbn op size time version', 's'], // CloudPhysics
];

function timeOf(draft: Draft): TimeVerdict | undefined {
  const { time } = draft.columns;
  if (time === undefined || draft.settings.timeUnit !== undefined) return undefined;
  const values = draft.values(time);
  if (/^\d{4}-\d\d-/.test(values[0] ?? '')) return { unit: 's' };
  const named = timeUnitOf(draft.name(time));
  if (!looksLikeTime(draft.numbers(time)) && !draft.isGiven('time')) {
    const doubt = `${draft.title(time)} does not advance as a time does; give ${draft.flag({ time: 'none' })} to leave it out`;
    return { unit: named ?? 's', doubt };
  }
  if (named) return { unit: named };
  const header = draft.grid.header.map(plainName).sort().join(' ');
  const [, published] = publishedUnits.find(([names]) => names === header) ?? [];
  const isAsPublished = published && values.every((value) => /^\d{1,11}(\.0)?$/.test(value));
  return judgeTimes(values, isAsPublished ? published : undefined);
}
