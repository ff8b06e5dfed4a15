import react from '@vitejs/plugin-react';
import { defaultClientConditions, defineConfig } from 'vite';

// apps/directory/src/operator/console serves the result, and fills in the nonce.
export default defineConfig({
  base: '/console/',
  plugins: [react()],
  resolve: { conditions: ['source', ...defaultClientConditions] },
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
