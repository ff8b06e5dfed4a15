import { loadLinked } from '#linked';

await loadLinked<typeof import('./serve-for-tests.js')>('test-server').serveForTests();
