/** Far above any real trace; input beyond them is refused before it costs time or memory. */
export const limits = {
  lineBytes: 65_536,
  jsonLineBytes: 2 ** 24,
  jsonDepth: 4,
  columns: 4096,
  titleLines: 10,
  pagesPerRequest: 2 ** 22,
  repeats: 2 ** 22,
  hosts: 65_536,
  addressSpaces: 1_000_000,
  /** String ids and separate extents of pages, together. A JavaScript Map holds little more. */
  scatteredIds: 16_000_000,
  processorsPerJob: 2 ** 24,
  /** These two are built into the decoders. */
  zstdWindowBytes: 2 ** 27,
  xzDictionaryBytes: 2 ** 26,
} as const;
