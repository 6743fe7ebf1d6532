// What the name of a column says about it.
import { roles, type Length, type Role, type TimeUnit } from '../layout.ts';

const usualNames: Partial<Record<Role, RegExp>> = {
  page: /^(id|(page|obj|object|item|block|blk)(id|no|num|number)?|[vpl]pn|pfn)$/,
  key: /^((anonymized|cache)?key|url)$/,
  address: /^(hex|v|p|mem|memory|virtual|physical)?addr(ess)?$/,
  offset: /^(byte|io|file)?offset(bytes)?$/,
  sector: /^(s?lba|lbn|(start)?sector)$/,
  size: /^((io|req|request)?(size|len|length)(bytes)?|n?bytes)$/,
  sectors: /^((n|nr|num|size|length)?sectors|sectorcount)$/,
  pages: /^((n|nr|num)?pages|pagecount)$/,
  op: /^(op|opcode|operation|(io|op|access|request)?type|rw|readwrite|access|mode|cmd|command)$/,
  write: /^(is)?write$/,
  repeat: /^(repeats?|repetitions|(repeat|op)(count|cnt))$/,
  skip: /^(is)?(discard|trim)$/,
  time: /^(ts|(time|timestamp|datetime)(s|sec|secs|ms|us|ns)?|(time)?(milli|micro|nano)?seconds)$/,
  host: /^(host|client|node|machine|cpu|processor|core)(id|name)?$/,
  file: /^((file|inode)(id|name)?|path)$/,
  disk: /^(disk|dev|device|volume|asu|lun)(id|name|no|number)?$/,
};

export const plainName = (name: string): string =>
  name
    .toLowerCase()
    // These only wrap the fields of a record in JSON.
    .replace(
      /^(io|args|req|request|event|data|payload|fields|record)\.(?=dev|disk|vol|file|page|key|lba|sector|rw|time|ts|host|hash|block)/,
      '',
    )
    .replace(/[µμ]/, 'u')
    .replace(/[^\p{L}\d]/gu, '');

/** `ioSize_KB` has the words io, size and kb. */
export const wordsOf = (name: string): string[] =>
  name
    .replace(/([a-z])([A-Z][a-z])/g, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+|\d+/gu) ?? [];

export function roleOf(name: string): Role | undefined {
  return roles.find((role) => usualNames[role]?.test(plainName(name)));
}

/** Beside a more telling name, these are a row's number and some other attribute. */
export const isVague = (name: string): boolean => /^(id|type|mode|access)$/.test(plainName(name));

const matching =
  (pattern: RegExp) =>
  (name: string): boolean =>
    name.length <= 60 && pattern.test(plainName(name));

/** Names that are not the usual ones, but suggest a role. The data has to agree. */
export const suggests = {
  length: matching(
    /size|sz$|len$|length|bytes|sectors|blocks|blks|pages|count$|cnt$|^(n|bs|nlb|ki?b|amount)$/,
  ),
  /** The size or count of something else. */
  otherSize: matching(
    /queue|cache|file|total|buffer|pool|free|used|key|instr|hit|miss|retr|thread|put(len|size)/,
  ),
  /** Made only of words that fit the length of the request itself, as `file_size` is not. */
  ownLength: matching(
    /^(?!.*(block|blk|sector|page)(size|sz))(in|of|io|op|req|request(ed)?|xfer|transfer|data|n|nr|num|number|bytes?|b|size|sz|len|length|count|cnt|sectors?|blocks?|blks?|pages?|ki?b?|kilo|512)+$/,
  ),
  end: matching(
    /^(range|byte)?(end|last|stop)(ing)?(offset|byte|sector|lba|block|page|addr|address)?$|(offset|sector|lba)end$/,
  ),
  operation: matching(
    /^(op|rw)(name|code|kind|flags?|bs|mode|type)$|^(operation|cmd|command)(name|type|code)$|^(http)?(method|verb)$|^(io)?direction$|^readorwrite$|^(io|req)(op|type|dir)$/,
  ),
  isRead: matching(/^(is)?read(flag|op)?$/),
  isWrite: matching(/^(is)?(write|store|dirty)(flag|op)?$/),
  repeat: matching(
    /^(n|nr|num|number|of|req|request|run|access|ref|reference)*(count|cnt|times|freq|frequency|weight|ops|requests|accesses|refs|references|multiplicity|runlength)$|^n$/,
  ),
  time: matching(
    /^(start|issue|arrival|submit|op|req|request|io|event|relative|rel|unix)(time|timestamp|ts)?(s|sec|ms|us|ns)?$|^(t|ts|time)(s|ms|us|ns)?$/,
  ),
  disk: matching(
    /^(anon|anonymized|src|target)?(disk|dev|device|drive|vd|vol|volume|nsid|partition|minor)(letter|id|name|no|num|number|hash|index|idx|uuid|minor)?$/,
  ),
  file: matching(
    /^(anon|anonymized)?(f|file|blob|inode|ino|object|obj)(id|name|no|num|number|hash|path|handle|index|idx|uuid|key)$|^(blob|ino|pathname)$/,
  ),
  /** What may or may not have pages of its own. */
  owner: matching(
    /^(fd|vm|bucket|namespace|table|(table)?space|rel(ation|filenode)?|database|db|sst\w*)(id|name|no|num|number)?$|fhash$/,
  ),
  offset: matching(/offset|^pos(ition)?$|^off$|^(range|byte)start$|^startbyte$/),
  sector: matching(/^(?!n|count|size|len).*(sector|lba|lsn)(no|num|number|addr)?$/),
  block: matching(/^(?!n|count|size|len).*(block|blk|page)(id|no|num|number|index|idx|addr)?$/),
  object: matching(/(object|obj|blob|item|key|url|uri|file)(id|name|hash|path)?$/),
  list: matching(/(ids|pages|blocks|keys|hashes|objects|items|addresses|list)$/),
};

/** The unit that the name of a length gives, if any. */
export function lengthUnitOf(name: string): Length | 'blocks' | 'other' | undefined {
  const plain = plainName(name);
  if (/sector(?!size)|512/.test(plain)) return 'sectors';
  if (/ki?b$|kbytes|kilo/.test(plain)) return 'kilobytes';
  if (/[mg]i?b$|mega|bits|^nlb$/.test(plain)) return 'other';
  if (/byte/.test(plain)) return 'size';
  if (/page(?!size)/.test(plain)) return 'pages';
  return /(block|blk)(?!size|sz)|^bc(ou)?nt/.test(plain) ? 'blocks' : undefined;
}

export function timeUnitOf(name: string): TimeUnit | undefined {
  const plain = plainName(name);
  const prefix = /(m|u|n|milli|micro|nano)(?:s|secs?|seconds)$/.exec(plain)?.[1];
  if (prefix) return /^(u|micro)/.test(prefix) ? 'us' : prefix.startsWith('m') ? 'ms' : 'ns';
  return /(time|start)s$|sec/.test(plain) || wordsOf(name).at(-1) === 's' ? 's' : undefined;
}

export function columnNamed(header: string[], name: string): number {
  const exact = header.indexOf(name);
  return exact >= 0 ? exact : header.findIndex((other) => plainName(other) === plainName(name));
}
