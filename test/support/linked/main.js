// Runs any command from the linked copy of the build, which starts several times faster. The tests
// of `serve`, of the released entry points and of the package run `dist` as it is.
import process from 'node:process';
import { loadLinked } from '../../../dist/libs/linked/src/index.js';

await loadLinked('run').run(process.argv.slice(2));
