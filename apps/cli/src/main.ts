#!/usr/bin/env node
import { loadJoined, loadLinked } from '#linked';

const args = process.argv.slice(2);
type Program = typeof import('./run.js');

/** This only chooses which copy of the program runs. That copy reads the settings in full. */
async function load([command, ...flags]: readonly string[]): Promise<Program> {
  if (command !== 'serve') return import('./run.js');
  const isTestServer = flags.includes('--test-mode') || process.env.TENANTRY_TEST_MODE === 'true';
  return isTestServer ? loadLinked<Program>('run') : loadJoined<Program>();
}

await (await load(args)).run(args);
