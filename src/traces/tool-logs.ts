// What Linux's tools write: blkparse's text and fio's iolog. Both mix requests with other events.
import { present } from '../errors.ts';
import type { Content } from './content.ts';
import { enoughValues } from './guesses/evidence.ts';
import { wholeIn } from './fields.ts';
import type { Layout, Reading } from './layout.ts';
import { limits } from './limits.ts';
import { LineReader, spaced } from './lines.ts';
import { readOrWrite } from './operations.ts';
import type { Settings } from './options.ts';
import { quote } from './quote.ts';
import type { Source } from './records.ts';
import type { Sample } from './sample.ts';
import { TextRecords } from './text-records.ts';

const linesOf = (content: Content): LineReader => new LineReader(content.name, content.text(), spaced);

const blkparse: Layout = {
  format: 'blkparse',
  shape: 'major,minor cpu sequence seconds pid action flags sector + sectors [process]',
  dialect: spaced,
  columns: { disk: 0, time: 3, op: 6, sector: 7, sectors: 9 },
  minFields: 10,
  maxFields: limits.columns,
  operations: readOrWrite,
  timeUnit: 's',
};

const blkparseEvent = /^\s*\d+,\d+\s+\d+\s+\d+\s+\d+\.\d+\s+-?\d+\s+([a-z]{1,2})\s/i;
/** Each request is an event of every kind, so one kind counts: the earliest that was recorded. */
const stages = ['Q', 'I', 'D', 'C'];

/** Merges and splits make the counts differ a little. A stage with far fewer events was not recorded. */
function stageOf(rows: string[][]): string {
  const counts = stages.map((stage) => rows.filter((row) => row[5] === stage).length);
  return stages.find((_, index) => 4 * (counts[index] as number) >= Math.max(...counts)) ?? 'Q';
}

class BlkparseRecords extends TextRecords {
  /** For each device, the stage that counts, and how many events with sectors were at it and at others. */
  private readonly devices = new Map<string, { stage: string; counted: number; others: number }>();
  private readonly sample: string[][];

  constructor(lines: LineReader, reading: Reading, settings: Settings, sample: string[][]) {
    // blktrace counts in sectors of 512 bytes, whatever the device has.
    super(lines, reading, { ...settings, sectorSize: 512 });
    this.sample = sample;
  }

  override parse(): string | undefined {
    const { line } = this;
    const text = line.line();
    const action = blkparseEvent.exec(text)?.[1];
    this.skipped = true;
    if (action === undefined || line.fieldCount < blkparse.minFields || line.field(8) !== '+') {
      // Summaries begin with a word. A flush or a command has no sectors, but still ends with its process.
      const isWhole =
        action === undefined ? !/^\W*\d+,/.test(text) : !stages.includes(action) || /\]\s*$/.test(text);
      return isWhole ? undefined : `${quote(text)} is no whole event`;
    }
    const device = this.device(line.field(0));
    if (action !== device.stage) {
      device.others++;
      return undefined;
    }
    device.counted++;
    return super.parse();
  }

  override notes(): string[] {
    const used = new Set([...this.devices.values()].map(({ stage }) => stage));
    const lost = [...this.devices].filter(([, { counted, others }]) => others > 50 * (counted + 1));
    return [
      `each request counts once, by its ${[...used].join(' or ')} event`,
      ...lost.map(
        ([name, { stage }]) => `most requests to device ${name} have no ${stage} event, and are left out`,
      ),
      ...super.notes(),
    ];
  }

  private device(name: string): { stage: string; counted: number; others: number } {
    let device = this.devices.get(name);
    if (!device) {
      const own = this.sample.filter((row) => row[0] === name);
      device = { stage: stageOf(own.length >= enoughValues ? own : this.sample), counted: 0, others: 0 };
      this.devices.set(name, device);
    }
    return device;
  }
}

function blkparseSource(content: Content, sample: Sample, settings: Settings): Source {
  const rows = sample
    .longer()
    .rows(spaced)
    .filter((row) => row[8] === '+');
  const reading = { layout: blkparse, firstLine: 1, notes: [] };
  return { ...reading, records: () => new BlkparseRecords(linesOf(content), reading, settings, rows) };
}

const fioTitle = /^\s*fio version (\d+) iolog\s*$/i;

function fioLayout(timed: boolean): Layout {
  const first = timed ? 1 : 0;
  return {
    format: 'fio',
    shape: `${timed ? 'microseconds ' : ''}file action offset length`,
    dialect: spaced,
    columns: { ...(timed && { time: 0 }), file: first, op: first + 1, offset: first + 2, size: first + 3 },
    minFields: first + 4,
    maxFields: first + 4,
    operations: { ...readOrWrite, skips: 'add open close wait sync_file_range' },
    timeUnit: 'us',
  };
}

/** Version 2 has no times, but may wait for some microseconds between requests. */
class WaitingRecords extends TextRecords {
  private waited = 0;

  override parse(): string | undefined {
    const { line } = this;
    if (line.fieldCount > 2 && line.field(1).toLowerCase() === 'wait') {
      const wait = wholeIn(line, 2, 10);
      if (wait === -1) return `${quote(line.field(2))} is not a time to wait`;
      // Time counts from the first request.
      if (this.count > 0) this.waited += Number(wait);
    }
    this.atSeconds = this.waited / this.unitsPerSecond;
    return super.parse();
  }
}

function fioSource(content: Content, sample: Sample, settings: Settings): Source {
  const title = present(sample.lines[0], 'the first line');
  const version = fioTitle.exec(title.text)?.[1];
  if (version !== undefined && version !== '2' && version !== '3')
    sample.fail(0, `versions 2 and 3 of fio's iolog are read, not ${version}`);
  const timed = version === undefined ? /^\s*\d+\s+\S+\s+[a-z]/i.test(title.text) : version === '3';
  const header = version === undefined ? undefined : title.text;
  const reading = { layout: fioLayout(timed), firstLine: 1, header, notes: [] };
  const waits =
    !timed &&
    sample
      .longer()
      .rows(spaced)
      .some((row) => row[1]?.toLowerCase() === 'wait');
  const records = (): TextRecords =>
    new (waits ? WaitingRecords : TextRecords)(linesOf(content), reading, settings);
  return { ...reading, hasTimes: timed || waits, records };
}

/** Undefined for a file of any other kind. */
export function toolSource(content: Content, sample: Sample, settings: Settings): Source | undefined {
  const { format, columns } = settings;
  const texts = sample.lines.map(({ text }) => text);
  const isFio = fioTitle.test(texts[0] ?? '');
  // blkparse may first name its input files, one for each processor.
  const rest = texts.filter((text) => !text.startsWith('Input file'));
  const isBlkparse =
    rest.length === 0 || rest.slice(0, limits.titleLines).some((text) => blkparseEvent.test(text));
  const found =
    format ?? (columns !== undefined ? undefined : isFio ? 'fio' : isBlkparse ? 'blkparse' : undefined);
  if (found === 'fio') return fioSource(content, sample, settings);
  return found === 'blkparse' ? blkparseSource(content, sample, settings) : undefined;
}
