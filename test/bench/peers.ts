/** The peers' models, built from Debian's packages. Each gives a function that measures once, or undefined. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const model = (name) => fileURLToPath(new URL(`peers/${name}`, import.meta.url));

function output(cwd, program, ...words) {
  const { status, stdout } = spawnSync(program, words, { cwd, encoding: 'utf8' });
  return status === 0 ? stdout : undefined;
}

export function simPy(folder) {
  if (output(folder, '/usr/bin/python3', '-c', 'import simpy') === undefined) return undefined;
  return () => Number(output(folder, '/usr/bin/python3', model('queueing_simpy.py')));
}

export function simGrid(folder) {
  if (
    output(
      folder,
      'g++',
      '-O2',
      '-std=c++17',
      model('queueing_simgrid.cpp'),
      '-lsimgrid',
      '-o',
      'simgrid',
    ) === undefined
  )
    return undefined;
  return () => Number(output(folder, join(folder, 'simgrid')));
}

export function spin(folder) {
  if (output(folder, 'spin', '-DN=8', '-a', model('two-phase-commit.pml')) === undefined) return undefined;
  if (output(folder, 'gcc', '-O2', '-DSAFETY', '-DNOREDUCE', '-o', 'pan', 'pan.c') === undefined)
    return undefined;
  return () => {
    const start = performance.now();
    const [, states] = /(\d+) states, stored/.exec(output(folder, join(folder, 'pan'), '-m1000000', '-w24'));
    return Number(states) / ((performance.now() - start) / 1000);
  };
}
