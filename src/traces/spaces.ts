// Numbers a trace's hosts and address spaces, in order of appearance.
import { formatNumber } from '../reports/format.ts';
import { FieldCache, isName } from './fields.ts';
import type { Columns } from './layout.ts';
import { limits } from './limits.ts';
import type { Fields } from './lines.ts';

const absent = -1;

export class Spaces {
  host = 0;
  space = 0;
  readonly hostNames: string[] = [];
  private readonly line: Fields;
  private readonly hostColumn: number;
  private readonly fileColumn: number;
  private readonly diskColumn: number;
  private readonly hosts = this.numbering('hosts', limits.hosts, this.hostNames);
  private readonly files = this.numbering('files', limits.addressSpaces);
  private readonly disks = this.numbering('disks', limits.addressSpaces);
  private readonly volumes = new Map<number, number>();
  private readonly filesOnVolumes = new Map<number, number>();

  constructor(line: Fields, { host = absent, file = absent, disk = absent }: Columns) {
    this.line = line;
    this.hostColumn = host;
    this.fileColumn = file;
    this.diskColumn = disk;
  }

  /** Reads the current line, and returns the role whose field is no name, if there is one. */
  read(): 'host' | 'file' | 'disk' | undefined {
    const { line, hostColumn, fileColumn, diskColumn } = this;
    if (hostColumn !== absent) this.host = this.hosts.get(line, hostColumn);
    if (this.host === absent) return 'host';
    const file = fileColumn === absent ? 0 : this.files.get(line, fileColumn);
    if (file === absent) return 'file';
    this.space = file;
    if (diskColumn === absent) return undefined;
    const disk = this.disks.get(line, diskColumn);
    if (disk === absent) return 'disk';
    const volume = this.pair(this.volumes, this.host, disk);
    this.space = fileColumn === absent ? volume : this.pair(this.filesOnVolumes, volume, file);
    return undefined;
  }

  private pair(numbers: Map<number, number>, owner: number, part: number): number {
    const key = owner * limits.addressSpaces + part;
    let index = numbers.get(key);
    if (index === undefined) {
      if (numbers.size === limits.addressSpaces) {
        this.line.fail(`more disks and files than the limit of ${formatNumber(limits.addressSpaces)}`);
      }
      numbers.set(key, (index = numbers.size));
    }
    return index;
  }

  /** The names of hosts are listed, and have no letter case. */
  private numbering(what: string, limit: number, hostNames?: string[]): FieldCache<number> {
    const numbers = new Map<string, number>();
    return new FieldCache((name) => {
      if (!isName(name)) return absent;
      const key = hostNames ? name.normalize().toLowerCase() : name;
      let index = numbers.get(key);
      if (index === undefined) {
        if (numbers.size === limit) this.line.fail(`more ${what} than the limit of ${formatNumber(limit)}`);
        numbers.set(key, (index = numbers.size));
        hostNames?.push(name);
      }
      return index;
    });
  }
}
