/** The package's version, as stored results and reports record it. A test holds it to package.json. */
export const version = '0.1.0';
