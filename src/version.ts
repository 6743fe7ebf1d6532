/** The package's version, as stored results and reports record it. A test holds it to package.json. */
export const version = '0.1.0';

/** The layout of reports and of `--json`. It rises only when a key goes or changes its meaning. */
export const outputFormatVersion = 1;
