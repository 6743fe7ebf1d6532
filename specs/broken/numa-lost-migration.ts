/** A thread that is moved by hand then follows a shift that came before the move, during its request. */
import { numaSpec, thread, threadRecipes } from '../numa/index.ts';

const noteMigration = threadRecipes.action<'migrate'>((context, { node }) => {
  context.nextNode = node;
});

export default numaSpec({
  name: 'numa-lost-migration',
  machines: { thread: thread.provide({ actions: { noteMigration } }) },
  settings: { seeded: true, migration: true },
});
