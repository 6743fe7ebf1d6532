import type { Command } from 'commander';
import type { Table } from '../reports/report.ts';
import { renderTable } from '../reports/terminal.ts';
import { type Catalog, openCatalog, reproducible } from '../scenario/catalog.ts';
import { FILE_PATH_FORMAT } from '../scenario/fields.ts';
import { openScenario } from '../scenario/load.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { choicesAt, isRecord, keysAt, shapeOf, shapesAt } from '../scenario/shapes.ts';
import { labelOf } from '../sweep/grid.ts';
import { print, printJson } from './output.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

interface Entry {
  readonly name: string;
  readonly description: string;
  readonly parameters: readonly { name: string; takes: string; default: unknown; description: string }[];
}

interface Listing extends Record<keyof typeof HEADINGS, Entry[]> {
  readonly tours: { name: string; description: string }[];
  readonly papers: { name: string; experiments: { id: string; title: string }[] }[];
}

const HEADINGS = { scenarios: 'for run and sweep', specs: 'for check' } as const;
const KINDS: Readonly<Record<string, string>> = { string: 'text', boolean: 'true, false', array: 'list' };

function takes({ schema }: Scenario, key: string): string {
  const kinds = shapesAt(schema, [key])
    .filter((shape) => !shape.enum && shape.const === undefined)
    .map(({ type = 'anything', format, properties }) => {
      if (format === FILE_PATH_FORMAT) return 'file';
      if (Array.isArray(type) && format !== undefined) return 'integer, bytes';
      return properties ? `{ ${keysAt(schema, [key]).join(', ')} }` : (KINDS[String(type)] ?? String(type));
    });
  return [...choicesAt(schema, [key]).map(labelOf), ...new Set(kinds)].join(', ');
}

function entryOf(name: string, scenario: Scenario): Entry {
  const parameters = Object.entries(shapeOf(scenario.schema).properties ?? {}).map(([key, shape]) => {
    const { default: fallback = null, description = '' } = isRecord(shape) ? shape : {};
    return { name: key, takes: takes(scenario, key), default: fallback, description: String(description) };
  });
  return { name, description: scenario.description ?? '', parameters };
}

async function listingOf(catalog: Catalog, wanted: string | undefined): Promise<Listing> {
  const from = <T, U>(
    shelf: Record<string, () => Promise<T>>,
    describe: (name: string, item: T) => U,
  ): Promise<U[]> =>
    Promise.all(
      Object.entries(shelf)
        .filter(([name]) => name === (wanted ?? name))
        .map(async ([name, load]) => describe(name, await load())),
    );
  return {
    scenarios: await from(catalog.scenarios, entryOf),
    specs: await from(catalog.specs, entryOf),
    tours: await from(catalog.tours ?? {}, (name, { description = '' }) => ({ name, description })),
    papers: await from(reproducible(catalog), (name, all) => ({
      name,
      experiments: all.map(({ id, title }) => ({ id, title })),
    })),
  };
}

function tablesOf(listing: Listing, inDetail: boolean): Table[] {
  const shelves = (['scenarios', 'specs'] as const).flatMap((shelf): Table[] => {
    const entries = listing[shelf];
    if (inDetail) {
      return entries.map(({ name, description, parameters }) => ({
        title: `${name}, ${HEADINGS[shelf]}${description && `: ${description}`}`,
        columns: ['Parameter', 'Takes', 'Default', 'Meaning'],
        rows: parameters.map((own) => [
          own.name,
          own.takes,
          own.default === null ? null : labelOf(own.default),
          own.description,
        ]),
      }));
    }
    const rows = entries.map(({ name, description, parameters }) => [
      name,
      description,
      parameters.map((own) => own.name).join(', '),
    ]);
    return rows.length > 0
      ? [{ title: `Names ${HEADINGS[shelf]}`, columns: ['Name', 'What it is', 'Parameters'], rows }]
      : [];
  });
  const rows = listing.papers.flatMap(({ name, experiments }) =>
    experiments.map(({ id, title }) => [name, id, title]),
  );
  const papers = { title: 'Papers for reproduce', columns: ['Paper', 'Experiment', 'Title'], rows };
  const tours = {
    title: 'Guided tours for view and step',
    columns: ['Name', 'What it shows'],
    rows: listing.tours.map(({ name, description }) => [name, description]),
  };
  return [...shelves, ...[tours, papers].filter((table) => table.rows.length > 0)];
}

export async function list(session: Session, command: Command): Promise<ExitStatus> {
  const [name] = command.args;
  const listing = await listingOf(await openCatalog(session.catalogUrl), name);
  if (name !== undefined && Object.values(listing).flat().length === 0) {
    const { scenario } = await openScenario(name, session.catalogUrl);
    listing.scenarios.push(entryOf(scenario.name, scenario));
  }
  const hint =
    name === undefined ? ['"swapmeet list NAME" gives the defaults and meanings of parameters.'] : [];
  if (command.opts().json) printJson(session, listing);
  else print(session, [...tablesOf(listing, name !== undefined).map(renderTable), ...hint].join('\n\n'));
  return Exit.success;
}
