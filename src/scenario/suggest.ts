const MAX_LISTED = 30;
const MAX_QUOTED = 80;

/** Edits that turn one word into the other; swapping two neighbours is one. */
function distance(a: string, b: string): number {
  const rows: number[][] = [];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 0; i <= a.length; i++) {
    const row: number[] = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const replaced = at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Infinity;
      row[j] = Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, replaced, swapped);
    }
  }
  return at(a.length, b.length);
}

const letters = (word: string): string => word.slice(0, MAX_QUOTED).toLowerCase().replace(/[-_ ]/g, '');

/** A sentence that offers the nearest choice, or else lists them. */
export function suggest(word: string, choices: readonly string[]): string {
  const [nearest] = choices
    .map((choice) => ({ choice, edits: distance(letters(word), letters(choice)) }))
    .filter(({ choice, edits }) => edits <= Math.max(1, choice.length / 3) && edits < choice.length)
    .sort((a, b) => a.edits - b.edits);
  if (nearest) return `Did you mean "${nearest.choice}"?`;
  const longer = choices.filter((choice) => letters(choice).startsWith(letters(word)));
  if (longer.length === 1 && letters(word).length > 2) return `Did you mean "${longer[0]}"?`;
  if (choices.length === 0) return 'There are none to choose from.';
  return `Choose from ${choices.slice(0, MAX_LISTED).join(', ')}${choices.length > MAX_LISTED ? ', …' : '.'}`;
}

/** A user's value, short enough for a message. */
export function shown(value: unknown): string {
  const text = typeof value === 'string' || typeof value === 'object' ? JSON.stringify(value) : String(value);
  return text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
}
