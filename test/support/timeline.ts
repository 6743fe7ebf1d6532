/** A `timeline` parameter from lines such as `5s crash n1`. */
export const timelineOf = (lines: readonly string[]) =>
  lines.map((line) => ({ at: line.slice(0, line.indexOf(' ')), do: line.slice(line.indexOf(' ') + 1) }));
