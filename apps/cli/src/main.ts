#!/usr/bin/env node
import { loadLinked } from '#linked';

const args = process.argv.slice(2);
// This only chooses which copy of the program runs. That copy reads the settings in full.
const isTestServer =
  args[0] === 'serve' &&
  (args.includes('--test-mode') || process.env.TENANTRY_TEST_MODE === 'true');
const { run } = isTestServer
  ? loadLinked<typeof import('./run.js')>('run')
  : await import('./run.js');
await run(args);
