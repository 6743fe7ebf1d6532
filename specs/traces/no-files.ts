/** Takes the place of index.ts in a bundle for a browser, where the traces have names but cannot be read. */
export const shippedTraces = {
  linker: 'the shipped linker trace',
  compiler: 'the shipped compiler trace',
} as const;
