// What Linux's tools write: blkparse's text and fio's iolog. Both mix requests with other events.
import { present } from '../errors.ts';
import type { Content } from './content.ts';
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
const stages = { Q: 'queued', I: 'inserted', D: 'issued', C: 'completed' };

class BlkparseRecords extends TextRecords {
  private readonly action: string;

  constructor(lines: LineReader, reading: Reading, settings: Settings, action: string) {
    // blktrace counts in sectors of 512 bytes, whatever the device has.
    super(lines, reading, { ...settings, sectorSize: 512 });
    this.action = action;
  }

  override parse(): string | undefined {
    const { line } = this;
    const text = line.line();
    const action = blkparseEvent.exec(text)?.[1];
    if (action === this.action && line.fieldCount >= blkparse.minFields && line.field(8) === '+')
      return super.parse();
    this.skipped = true;
    // Summaries begin with a word. A flush or a command has no sectors, but still ends with its process.
    const isWhole =
      action === undefined ? !/^\W*\d+,/.test(text) : action !== this.action || /\]\s*$/.test(text);
    return isWhole ? undefined : `${quote(text)} is no whole event`;
  }
}

function blkparseSource(content: Content, sample: Sample, settings: Settings): Source {
  const rows = sample.longer().rows(spaced);
  const found = Object.entries(stages).find(([action]) =>
    rows.some((row) => row[5] === action && row[8] === '+'),
  );
  const [action, stage] = found ?? ['Q', stages.Q];
  const notes = [`each request counts once, as it is ${stage} (${action})`];
  const reading = { layout: blkparse, firstLine: 1, notes };
  return { ...reading, records: () => new BlkparseRecords(linesOf(content), reading, settings, action) };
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
