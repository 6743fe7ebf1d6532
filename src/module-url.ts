/** Whether the package runs from its TypeScript source, rather than built. */
export const runsFromSource = import.meta.url.endsWith('.ts');

/** The URL of one of the package's modules, named by its source file, for threads and loaders to import. */
export function moduleUrl(relative: string, base: string): string {
  return new URL(runsFromSource ? relative : relative.replace(/\.ts$/, '.js'), base).href;
}
