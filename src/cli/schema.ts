import type { Command } from 'commander';
import { z } from 'zod';
import { openCatalog } from '../scenario/catalog.ts';
import { scenarioFileSchema } from '../scenario/file.ts';
import { openScenario } from '../scenario/load.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { shapeOf } from '../scenario/shapes.ts';
import { print } from './output.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

function fileOf(name: z.ZodType, { schema }: Scenario): z.ZodType {
  return scenarioFileSchema.extend({ scenario: name, parameters: schema.nullish() });
}

/** Prints the JSON Schema of scenario files: for one scenario, or for all that are shipped. */
export async function schema(session: Session, command: Command): Promise<ExitStatus> {
  const [name] = command.args;
  const forms: z.ZodType[] = [];
  if (name === undefined) {
    const { scenarios, specs } = await openCatalog(session.catalogUrl);
    for (const [own, load] of [scenarios, specs].flatMap((shelf) => Object.entries(shelf))) {
      forms.push(fileOf(z.literal(own), await load()));
    }
    forms.push(scenarioFileSchema.extend({ scenario: z.string().regex(/\.[cm]?[jt]s$/) }));
  } else {
    const { source, scenario } = await openScenario(name, session.catalogUrl);
    forms.push(fileOf('name' in source ? z.literal(source.name) : z.string(), scenario));
  }
  const document = { title: 'A swapmeet scenario file', ...shapeOf(z.union(forms)) };
  print(session, JSON.stringify(document, null, 2));
  return Exit.success;
}
