/** The exit statuses. */
export const isSearch = (words: readonly string[]): boolean => words.includes('--exhaustive');

export const Exit = { success: 0, failed: 1, badInput: 2, outOfBudget: 3, interrupted: 130 } as const;
export type ExitStatus = (typeof Exit)[keyof typeof Exit];

/** All that a command knows of the process around it, so that a test can stand in for that. */
export interface Session {
  /** For `openCatalog` and `loadScenario`, in this thread or another. */
  readonly catalogUrl: string;
  /** Gives `step` its commands. The process's own by default, which is left untouched until then. */
  readonly stdin?: NodeJS.ReadableStream;
  /** Takes the result, and nothing else. */
  readonly stdout: { write(text: string): unknown };
  /** Takes progress, warnings and errors. */
  readonly stderr: { write(text: string): unknown; readonly isTTY?: boolean; readonly columns?: number };
  /** Words an error anew with its place in the scenario's file, once a command has opened one. */
  locate?: (error: Error) => string | undefined;
}
