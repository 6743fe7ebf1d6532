import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, messageOf } from '../errors.ts';
import { openInput } from '../traces/input.ts';
import '../xstate-version.ts';
import { retyped } from './assign.ts';
import { openCatalog, type ShelfName, takeFrom } from './catalog.ts';
import type { Document } from './document.ts';
import { readDocumentFile, scenarioFileOf } from './file.ts';
import { importFile } from './import-file.ts';
import { defineScenario, type Scenario, type Settings, type Setup } from './scenario.ts';
import { isRecord, mapFiles, type Path } from './shapes.ts';

const CODE = /\.[cm]?[jt]s$/i;
const FILE = /[\\/]|\.(ya?ml|json)$/i;

/** Where a scenario's code is, as plain data: another thread or a saved run finds it again by this. */
export type ScenarioSource = { readonly shelf: ShelfName; readonly name: string } | { readonly file: string };

export interface OpenedScenario {
  readonly source: ScenarioSource;
  readonly scenario: Scenario;
  /** What a scenario file sets. They are not validated yet, since flags may still change them. */
  readonly settings: Settings;
  readonly seed?: number | undefined;
  /** The file, line and key of one of those settings. */
  readonly locate?: (path: Path) => string;
}

function scenarioOf(exported: unknown, file: string): Scenario | undefined {
  if (!isRecord(exported)) return undefined;
  if (typeof exported.system === 'function' && 'schema' in exported) return exported as unknown as Scenario;
  if (!isRecord(exported.actors)) return undefined;
  const name = file.replace(/^.*[\\/]/, '').replace(CODE, '');
  return defineScenario({ name, system: () => exported as unknown as Setup });
}

function notAScenario(file: string): never {
  throw new InputError(
    `${file}: its default export must be a scenario (defineScenario), a system ({ actors }), or data ({ scenario, parameters })`,
  );
}

async function exportOf(file: string): Promise<unknown> {
  // Says plainly that a file is missing, before the loader does so at length.
  openInput(file);
  return importFile(resolve(file));
}

/** The scenario at a source that `openScenario` gave. */
export async function loadScenario(
  source: ScenarioSource,
  catalogUrl: string | undefined,
): Promise<Scenario> {
  if ('file' in source)
    return scenarioOf(await exportOf(source.file), source.file) ?? notAScenario(source.file);
  const catalog = await openCatalog(catalogUrl);
  return takeFrom({ ...catalog.tours, ...catalog[source.shelf] }, source.name, 'scenario');
}

async function openShipped(
  name: string,
  catalogUrl: string | undefined,
  preferred: ShelfName,
): Promise<OpenedScenario> {
  const catalog = await openCatalog(catalogUrl);
  const other = preferred === 'specs' ? 'scenarios' : 'specs';
  // The preferred shelf comes first in a list of names, and last in order to win.
  const all = { ...catalog[preferred], ...catalog[other], ...catalog.tours, ...catalog[preferred] };
  const scenario = await takeFrom(all, name, preferred.slice(0, -1));
  const shelf = Object.hasOwn(catalog[preferred], name) ? preferred : other;
  return { source: { shelf, name }, scenario, settings: {} };
}

async function openData(
  file: string,
  document: Pick<Document, 'value'> & Partial<Document>,
  catalogUrl: string | undefined,
  shelf: ShelfName,
): Promise<OpenedScenario> {
  const locate = (path: Path): string =>
    [[file, ...(document.lineOf ? [document.lineOf(path)] : [])].join(':'), path.join('.')]
      .filter(Boolean)
      .join(': ');
  const beside = (path: string): string =>
    path === '-' || isAbsolute(path) ? path : join(dirname(file), path);
  const { scenario: name, seed, parameters } = scenarioFileOf(document.value, locate);
  const open = async (): Promise<Pick<OpenedScenario, 'source' | 'scenario'>> => {
    if (!CODE.test(name)) return openShipped(name, catalogUrl, shelf);
    const source = { file: resolve(beside(name)) };
    return { source, scenario: await loadScenario(source, catalogUrl) };
  };
  const { source, scenario } = await open().catch((error: unknown) => {
    throw error instanceof InputError
      ? new InputError(`${locate(['scenario'])}: ${messageOf(error)}`)
      : error;
  });
  const typed = retyped(scenario.schema, parameters ?? {}, (path) =>
    document.textOf?.(['parameters', ...path]),
  );
  const settings = mapFiles(scenario.schema, typed, beside);
  return { source, scenario, settings, seed, locate: (path) => locate(['parameters', ...path]) };
}

/** A bare word is a shipped name, even where a file has it too. */
export function namesFile(name: string): boolean {
  return CODE.test(name) || FILE.test(name) || (name.includes('.') && existsSync(name));
}

/** Finds what a user named: a shipped scenario, looked for on `shelf` first, or a YAML, JSON or code file. */
export async function openScenario(
  name: string,
  catalogUrl: string | undefined,
  shelf: ShelfName = 'scenarios',
): Promise<OpenedScenario> {
  if (CODE.test(name)) {
    const exported = await exportOf(name);
    const scenario = scenarioOf(exported, name);
    if (scenario) return { source: { file: resolve(name) }, scenario, settings: {} };
    if (!isRecord(exported) || !('scenario' in exported)) notAScenario(name);
    return openData(name, { value: exported }, catalogUrl, shelf);
  }
  return namesFile(name)
    ? openData(name, readDocumentFile(name), catalogUrl, shelf)
    : openShipped(name, catalogUrl, shelf);
}
