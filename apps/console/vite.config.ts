import react from '@vitejs/plugin-react';
import { defaultClientConditions, defineConfig } from 'vite';

// apps/directory/src/operator/console serves the result, and fills in the nonce.
export default defineConfig({
  base: '/console/',
  plugins: [react()],
  resolve: {
    conditions: ['source', ...defaultClientConditions],
    // The usual builds of these need Node's Buffer.
    alias: {
      'csv-parse/sync': 'csv-parse/browser/esm/sync',
      'csv-stringify/sync': 'csv-stringify/browser/esm/sync',
    },
  },
  html: { cspNonce: '{{nonce}}' },
  build: {
    outDir: '../../dist/apps/console',
    emptyOutDir: true,
    // The page's policy allows no data: URLs.
    assetsInlineLimit: 0,
    license: { fileName: 'LICENSES.md' },
    reportCompressedSize: false,
    rolldownOptions: {
      output: {
        codeSplitting: {
          groups: [{ name: 'react', test: /node_modules[\\/](react|react-dom|scheduler)[\\/]/ }],
        },
      },
    },
  },
});
