/** Reads the public histories of Porcupine, which live beside the project. */
import { existsSync, readFileSync } from 'node:fs';

const folder = new URL('../../../shared/histories/', import.meta.url);
const read = (name) => readFileSync(new URL(name, folder), 'utf8');

export const hasPublicHistories = existsSync(new URL('expected.json', folder));

/** These models are a user's own, with none of the hints that the stock ones give. */
const register = {
  initial: null,
  apply(state, { f, value }) {
    if (f === 'read') return { state, result: state };
    if (f === 'write') return { state: value, result: true };
    return state === value[0] ? { state: value[1], result: true } : { state, result: false };
  },
};

const strings = {
  initial: '',
  apply: (state, { f, value }) =>
    f === 'get' ? { state, result: state } : { state: f === 'put' ? value : state + value, result: null },
  key: ({ key }) => key,
};

function etcdEvent(line) {
  const [, process, type, f, text] = /- (\d+)\s+:(\w+)\s+:(\w+)\s+(.*)/.exec(line);
  const numbers = text.match(/\d+/g)?.map(Number) ?? [null];
  const value = f === 'cas' ? numbers : numbers[0];
  if (type === 'invoke') return { process, type, call: { f, value } };
  if (type === 'ok') return { process, type, result: f === 'read' ? value : true };
  return type === 'fail' && f === 'cas' ? { process, type: 'ok', result: false } : { process, type };
}

function kvEvent(line) {
  const [, process, type, f, key, value] =
    /:process (\d+), :type :(\w+), :f :(\w+), :key "(.*?)", :value (?:nil|"(.*)")/.exec(line);
  return type === 'invoke'
    ? { process, type, call: { f, key, value } }
    : { process, type, result: f === 'get' ? value : null };
}

export function publicHistories() {
  return Object.entries(JSON.parse(read('expected.json'))).map(([name, expected]) => {
    const [model, eventOf] = name.startsWith('etcd') ? [register, etcdEvent] : [strings, kvEvent];
    return { name, expected, model, events: read(name).trim().split('\n').map(eventOf) };
  });
}
