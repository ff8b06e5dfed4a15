import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { Program, type Variables } from './process.js';

/** An empty working directory, in which `start` runs `tenantry demo`. All ends with the test. */
export function demoFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-demo-'));
  const programs: Program[] = [];
  onTestFinished(async () => {
    await Promise.all(programs.map((program) => program.stop('SIGKILL')));
    rmSync(folder, { recursive: true, force: true });
  });
  const run = (args: string[], variables: Variables = {}) => {
    programs.push(new Program(args, { TENANTRY_URL: 'http://localhost:0', ...variables }, folder));
    return programs.at(-1)!;
  };
  const start = (flags: string[], variables?: Variables) => run(['demo', ...flags], variables);
  return { folder, run, start };
}

/** Waits for the demo's directions. Gives a reader of the labelled values under a heading. */
export async function directionsOf(demo: Program) {
  await demo.printed(/^Ready/m);
  const sections = demo.stdout.split('\n\n');
  return (heading: string): Record<string, string> => {
    const section = sections.find((text) => text.startsWith(heading));
    if (!section) throw new Error(`The demo printed no "${heading}": ${demo.stdout}`);
    const rows = [...section.matchAll(/^ {5}(\S.*?) {2,}(.+)$/gm)];
    return Object.fromEntries(rows.map(([, label, value]) => [label, value]));
  };
}
