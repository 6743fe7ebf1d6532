import { describe, expect, it } from 'vitest';
import { placementScenario } from '../../specs/placement/scenario.ts';
import { systemOf } from '../../src/scenario/run.ts';
import { openJobLog } from '../../src/traces/job-log.ts';
import { fileOf, jobLine } from './files.ts';

const lines = [
  jobLine(1, 1_600_000_000, 2.5, 4),
  jobLine(2, 1_600_000_005, 0, 4),
  jobLine(3, 1_600_000_007, 9, -1, 16).replace('\n', ' 77 extra\n'),
  jobLine(4, 1_600_000_008, 9, -1),
].join('');

it.each([
  ['as published', `; MaxJobs: 99\n;\n${lines}`],
  ['with a title and commas', `Jobs of May\n${lines.replaceAll(' ', ',')}`],
])('reads a job log %s', (_, text) => {
  const log = openJobLog(fileOf(text));
  expect(log.counts()).toEqual({ jobs: 4, usable: 2, skipped: 2 });
  expect([...log]).toEqual([
    { id: 1, submitSeconds: 0, runSeconds: 2.5, processors: 4 },
    { id: 3, submitSeconds: 7, runSeconds: 9, processors: 16 },
  ]);
});

it.each([
  [`${lines}5 9 -1 3`, /:5: .*4 of the 18 fields/],
  [lines.replace('2.5', 'long'), /:1: field 4, "long"/],
  [`x${lines}`, /:1: field 1, "x1"/],
  [lines.replace('2.5', '2,500'), /:1: field 4, .*thousands/],
  [lines.replaceAll(' ', ';').replace('2.5', '2.500'), /:1: field 4, .*thousands/],
  ['submit;runtime;cpus\n0;2,500;1\n', /:2: runtime, .*thousands/],
  [[5, 1, 9, 2, 7].map((run, id) => jobLine(id, run, 10 * id + 1, 1)).join(''), /field 4 rises/],
  [
    [0, 10, 20, 30, 40].map((at) => jobLine(at, at, at + 9, 1).replace('-1', `${at + 2}`)).join(''),
    /a start and an end/,
  ],
  ['; only a header\n', /no jobs/],
  [jobLine(1, 0, -1, 1), /none of its 1 jobs/],
])('refuses a bad job log (%#)', (text, message) => {
  expect(() => openJobLog(fileOf(text)).counts()).toThrow(message);
});

it('says when it moves jobs that are older than the first', () => {
  const log = openJobLog(fileOf(jobLine(1, 50, 1, 1) + jobLine(2, 7, 1, 1)));
  expect([...log].map((job) => job.submitSeconds)).toEqual([0, 0]);
  expect(log.notes()[1]).toMatch('before the first one listed are given its time: 1');
});

/** Submit time, run time and processors of each job. */
const jobsIn = (text: string) =>
  [...openJobLog(fileOf(text))].map((job) => [job.submitSeconds, job.runSeconds, job.processors]);
const linesOf = (...rows: string[]) => `${rows.join('\n')}\n`;

describe('sacct', () => {
  const at = (time: string) => `2024-02-28T${time}`;
  const columns = {
    JobID: ['71', '71.batch', '71.0', '70_2', '70_2.extern', '72+1', '73_[1-9]', '74', '75'],
    JobIDRaw: ['71', '71.batch', '71.0', '69', '69.extern', '73', '76', '74', '75'],
    JobName: ['é run', 'batch', 'a.out', '#x', 'extern', '"het', 'later', 'gone', 'busy'],
    Submit: ['10:01:00', '10:02:00', '10:02:01', '10:00:00', '10:02:00', ...Array(4).fill('10:05:00')].map(
      at,
    ),
    Start: [...Array(5).fill(at('10:02:00')), at('10:05:00'), 'Unknown', 'None', at('10:06:00')],
    End: [
      ...Array(3).fill('2024-03-01T10:02:03'),
      ...['10:03:30', '10:03:30', '11:05:00'].map(at),
      'Unknown',
      at('10:07:00'),
      'Unknown',
    ],
    Elapsed: [
      ...Array(3).fill('2-00:00:03'),
      '00:01:30',
      '00:01:30',
      '01:00:00',
      '00:00:00',
      '00:00:00',
      '00:09:00',
    ],
    ElapsedRaw: ['172803', '172803', '172803', '90', '90', '3600', '0', '0', '540'],
    AllocCPUS: ['4', '4', '4', '1.50K', '1.50K', '2K', '0', '0', '8'],
    AllocTRES: [4, 4, 4, 1536, 1536, 2048, 0, 0, 8].map((cpus) =>
      cpus ? `billing=1,cpu=${cpus},mem=2G` : '',
    ),
    State: [...Array(5).fill('COMPLETED'), 'CANCELLED by 9', 'PENDING', 'CANCELLED by 9', 'RUNNING'],
  };
  type Name = keyof typeof columns;
  const rowsOf = (names: Name[]) => [
    names,
    ...columns.JobID.map((_, row) => names.map((name) => columns[name][row])),
  ];
  const delimited =
    (mark: string, end = '') =>
    (names: Name[]) =>
      linesOf(...rowsOf(names).map((row) => row.join(mark) + end));
  const fixed = (names: Name[], width = 30) => {
    const [header, ...rows] = rowsOf(names).map((row) =>
      row
        .map((cell) => (cell.length > width ? `${cell.slice(0, width - 1)}+` : cell))
        .map((cell) => `${' '.repeat(width - Buffer.byteLength(cell))}${cell} `)
        .join(''),
    );
    return linesOf(header, `${'-'.repeat(width)} `.repeat(names.length), ...rows);
  };
  const jobs = [
    [0, 90, 1536],
    [60, 172_803, 4],
    [300, 3600, 2048],
  ];
  const advised: Name[] = ['JobID', 'Submit', 'ElapsedRaw', 'AllocCPUS', 'State'];

  it.each([
    ['-P', delimited('|')],
    ['-p', delimited('|', '|')],
    ['--delimiter=,', delimited(',')],
    ['--delimiter=^|^', delimited('^|^')],
    ['--delimiter=;', delimited(';')],
    ['a table', fixed],
  ])('is read as %s, with any of its columns', (_, layout) => {
    const choices: Name[][] = [
      advised,
      ['JobName', 'AllocTRES', 'End', 'Start', 'JobIDRaw', 'Submit'],
      ['State', 'AllocCPUS', 'Elapsed', 'JobName', 'Submit', 'JobID'],
      Object.keys(columns) as Name[],
    ];
    for (const names of choices) {
      expect(jobsIn(layout(names)), names.join()).toEqual(jobs);
      expect(openJobLog(fileOf(layout(names))).counts()).toEqual({ jobs: 6, usable: 3, skipped: 3 });
    }
  });

  it('counts a job once in outputs that overlap, and says what it left out', () => {
    const output = delimited('|')(advised);
    const text = `$ sacct -P -o ${advised.join()}\n${output}${output}`;
    expect(jobsIn(text)).toEqual(jobs);
    expect(openJobLog(fileOf(text)).notes()[0]).toMatch(
      /sacct.*ElapsedRaw.*Steps.*: 6\..*repeat.*: 6\..*running.*: 1\./,
    );
  });

  it('takes epoch times, requested processors, and a delimiter in a name', () => {
    const text = linesOf(
      'JobID|JobName|Submit|Elapsed|AllocCPUS|ReqCPUS',
      '1|a|b|1700000000|02:05|0|3',
      '2|c|1700000009|00:00:01|2|1',
    );
    expect(jobsIn(text)).toEqual([
      [0, 125, 3],
      [9, 1, 2],
    ]);
  });

  it.each([
    ['no Submit', delimited('|')(['JobID', 'Start', 'End', 'AllocCPUS']), /no column Submit/],
    ['the default columns', fixed(['JobID', 'JobName', 'AllocCPUS', 'State']), /Submit or Elapsed/],
    ['no id', delimited('|')(['Submit', 'Elapsed', 'AllocCPUS']), /no column JobID/],
    ['a date cut short', fixed(advised, 12), /:3: Submit.*cut short/],
    [
      'resources cut short',
      fixed(['JobID', 'Submit', 'Elapsed', 'AllocTRES'], 19).replace(
        'billing=1,cpu=4,me+',
        'billing=10000,cpu=+',
      ),
      /cut short/,
    ],
    ['an id cut short', 'JobID|Submit|Elapsed|NCPUS\n12345678_10+|1|1|1\n', /a job or a step/],
    ['a relative time', 'JobID|Submit|Elapsed|NCPUS\n1|Ystday 10:00|1|1\n', /SLURM_TIME_FORMAT/],
    ['a rounded count', 'JobID|Submit|Elapsed|NCPUS\n1|1|1|1.17K\n', /NCPUS/],
    ['a row cut off', delimited('|')(advised) + '80|1|1|1', /4 fields/],
    ['no header', '1|2024-02-28T10:00:00|90|4|COMPLETED\n', /not a job log/],
  ])('is refused with %s, and the command to run', (_, text, message) => {
    expect(() => jobsIn(text)).toThrow(message);
    expect(() => jobsIn(text)).toThrow(`-P -o ${advised.join()}`);
  });
});

describe('a table of 18 columns', () => {
  const jobs = [
    [0, 50, 2],
    [10, 70, 4],
    [30, 20, 8],
  ];
  const unused = Array.from({ length: 13 }, (_, index) => `extra${index}`);
  const table = (names: string, row: (job: number[], id: number) => unknown[], mark = ',', filler = 1) =>
    linesOf(
      ...(names ? [[...names.split(','), ...unused].join(mark)] : []),
      ...jobs.map((job, id) => [...row(job, id), ...unused.map(() => filler)].join(mark)),
    );
  const standard = ([submit, run, cpus]: number[], id: number) => [id, submit, 3, run, cpus];
  const reordered = ([submit, run, cpus]: number[], id: number) => [id, run, cpus, submit, 3];
  const epoch = 1_700_000_000;
  const stamped = ([submit, run, cpus]: number[], id: number) => [
    id,
    epoch + submit,
    epoch + 40,
    epoch + 40 + run,
    cpus,
  ];

  it.each([
    ['no header', table('', standard, ' ')],
    [
      'further fields with commas',
      table('', standard, ' ').replaceAll('\n', ` {${Array(5000).fill(7)}} a;b|c\n`),
    ],
    ['the standard names', table('Job Number,Submit Time,Wait Time,Run Time,Allocated Processors', standard)],
    [
      'the Grid Workloads Format',
      '# JobID SubmitTime WaitTime RunTime NProc AverageCPUTimeUsed UsedMemory ReqNProcs ReqTime ReqMemory Status UserID GroupID ExecutableID QueueID PartitionID OrigSiteID LastRunSiteID\n' +
        linesOf(
          ...jobs.map(
            (job, id) => `${standard(job, id).join('\t')}\t-1\t-1\t1\t-1\t-1\t1${'\tU1'.repeat(7)}`,
          ),
        ),
    ],
    ['other names', table('job_id,runtime,ncpus,submit_time,wait', reordered)],
    ['other names in a comment', `# ${table('job_id,runtime,ncpus,submit_time,wait', reordered, ' ')}`],
    ["LSF's names", table('JOBID,SUBMIT_TIME,START_TIME,FINISH_TIME,SLOTS', stamped)],
    [
      "PBS's names and ids",
      table('id,qtime,exec_host,resources_used.walltime,Resource_List.ncpus', ([submit, run, cpus], id) => [
        `${id}.head`,
        submit,
        '"a,b"',
        new Date(run * 1000).toISOString().slice(11, 19),
        cpus,
      ]),
    ],
    [
      'units in the names',
      table('id,submit_ms,wait,Run Time (min),cpus', ([submit, run, cpus], id) => [
        id,
        submit * 1000,
        3,
        run / 60,
        cpus,
      ]),
    ],
  ])('is read with %s', (_, text) => {
    expect(jobsIn(text)).toEqual(jobs);
  });

  it.each([
    [
      'no submit time',
      table('task,instances,start_time,end_time,plan_cpu', standard),
      /no column for the submit/,
    ],
    ['unknown names', table('a,b,c,d,e', standard), /not the Standard Workload Format's/],
    ['unknown names in a comment', `# ${table('a,b,c,d,e', standard)}`, /not the Standard/],
    [
      'nodes for processors',
      table('id,runtime,nodes,submit,wait', reordered),
      /no column for the processors/,
    ],
    ['starts and ends', table('', stamped), /field 3 is too large/],
    ['other numbers', table('', standard, ' ', 64), /field 11/],
    ['falling times', table('', reordered), /field 2/],
    [
      'milliseconds since 1970',
      table('id,submit,x,runtime,cpus', (job, id) => standard(job, id).with(1, epoch * 1000)),
      /_ms/,
    ],
    [
      'a run time in another unit',
      table('runtime,submit,start,end,cpus', (job) => stamped(job, job[1] * 1000)),
      /far from/,
    ],
    ['pages', 'time,op,offset,size\n1,r,0,512\n', /not a job log.*"curve"/],
  ])('is refused with %s', (_, text, message) => {
    expect(() => jobsIn(text)).toThrow(message);
  });

  it('is read rightly once the advice is followed', () => {
    expect(jobsIn(`; Version: 2\n${table('', standard, ' ', 64)}`)).toEqual(jobs);
    expect(
      jobsIn(`id,runtime,processors,submit\n${table('', reordered)}`.replace('submit', 'submit,rest')),
    ).toEqual(jobs);
    expect(jobsIn(table('runtime_ms,submit,start,end,cpus', (job) => stamped(job, job[1] * 1000)))).toEqual(
      jobs,
    );
  });
});

it.each([
  [jobLine(1, 0, 5, 1) + jobLine(2, 1e10, 5, 1), /spans 316 years, and the clock's limit is 285/],
  [jobLine(1, 0, 5, 1) + jobLine(2, 8e9, 1e8, 20), /takes 316 years.*more machines/],
])("refuses a log beyond the clock's range before the run (%#)", (text, message) => {
  const settings = { trace: fileOf(text), machines: 1 };
  expect(() => systemOf(placementScenario(), settings, 1)).toThrow(message);
});

describe('above rows as long as the standard', () => {
  const rows = `${jobLine(1, 0, 36, 2)}${jobLine(2, 60, 37, 2)}`.replaceAll(/^(\d+ \d+) -1/gm, '$1 526');
  const runsOf = (text: string) => [...openJobLog(fileOf(text))].map(({ runSeconds }) => runSeconds);

  it('other names are not read by position', () => {
    const names = 'job_id submit_time run_time wait_time processors';
    expect(() => runsOf(`${names}\n${rows}`)).toThrow('name every column');
    expect(runsOf(`job submit wait run procs\n${rows}`)).toEqual([36, 37]);
    expect(runsOf(`# ${names} a b c d e f g h i j k l m\n${rows}`)).toEqual([526, 526]);
  });

  it('names in another script are not passed over', () => {
    expect(() => runsOf(`${[...'абвгдежзиклмнопрст'].join(' ')}\n${rows}`)).toThrow(/submit/);
  });

  it("the numbers of pandas' columns are no job", () => {
    expect(runsOf(`${[...Array(18).keys()].join(' ')}\n${rows}`)).toEqual([36, 37]);
  });

  it('jobs need no numbers', () => expect(runsOf(rows.repeat(3).replaceAll(/^\d/gm, '-1'))).toHaveLength(6));
});
