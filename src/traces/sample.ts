import type { Content } from './content.ts';
import { InputError } from '../errors.ts';
import { evidenceLines } from './guesses/evidence.ts';
import { commentPattern, LineReader, spaced, type Dialect } from './lines.ts';
import { decodeText } from './text-file.ts';

interface SampleLine {
  number: number;
  text: string;
}

/** Enough to tell a format. */
const formatLines = 100;

function captionAbove(content: Content, number: number): SampleLine | undefined {
  const wholeLines = decodeText(content.head).split('\n').slice(0, -1);
  const above = wholeLines[number - 2] ?? '';
  const text = /^\s*[#%]+\s*(\S.*)$/.exec(above)?.[1];
  return text === undefined ? undefined : { number: number - 1, text };
}

/** The first lines of a file that are neither blank nor comments: what its format is told from. */
export class Sample {
  readonly lines: SampleLine[] = [];
  /** The comment right above the first of them, without its mark. */
  readonly caption: SampleLine | undefined;
  private readonly content: Content;
  private readonly header: SampleLine | undefined;
  private readonly name: string;
  private readonly bytes: Buffer;
  private readonly split = new Map<Dialect, string[][]>();

  /** `header` stands above the lines, though the file has it as a comment. */
  constructor(content: Content, header?: SampleLine, length = formatLines) {
    this.content = content;
    this.header = header;
    this.name = content.name;
    if (header) this.lines.push(header);
    const reader = new LineReader(this.name, content.text(), spaced);
    while (this.lines.length < length && reader.next()) {
      const text = reader.line();
      if (/[^\s,;|"]/.test(text) && !commentPattern.test(text))
        this.lines.push({ number: reader.lineNumber, text });
    }
    this.caption = captionAbove(content, this.lines[0]?.number ?? 0);
    this.bytes = Buffer.from(this.lines.map(({ text }) => text).join('\n'));
  }

  longer(): Sample {
    return this.lines.length < formatLines ? this : new Sample(this.content, this.header, evidenceLines);
  }

  /** Its line numbers count the sample's lines from 1. */
  reader(dialect: Dialect): LineReader {
    return new LineReader(this.name, [this.bytes].values(), dialect);
  }

  /** The fields of each line. */
  rows(dialect: Dialect): string[][] {
    let rows = this.split.get(dialect);
    if (!rows) {
      rows = this.lines.map(() => []);
      for (const reader = this.reader(dialect); reader.next();) rows[reader.lineNumber - 1] = reader.fields();
      this.split.set(dialect, rows);
    }
    return rows;
  }

  fail(index: number, cause: string): never {
    throw new InputError(`${this.name}:${this.lines[index]?.number ?? 1}: ${cause}`);
  }
}
