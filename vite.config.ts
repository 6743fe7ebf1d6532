import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Builds the viewer's page. Its server knows one flat folder, and allows nothing inline. */
export default defineConfig({
  root: here('src/viewer/page'),
  logLevel: 'warn',
  build: {
    outDir: here('dist/page'),
    emptyOutDir: true,
    assetsDir: '',
    assetsInlineLimit: 0,
    modulePreload: false,
    cssTarget: ['chrome123', 'firefox120', 'safari17.5'],
    license: { fileName: 'licenses.md' },
  },
});
