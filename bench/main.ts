import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { compareCheckouts, programOf, SIGN_IN_SCENARIOS } from './checkouts.js';
import { SCENARIOS } from './contender.js';
import { chart } from './report/chart.js';
import { comparisonTable } from './report/comparison.js';
import { report } from './report/report.js';
import { CONTENDERS } from './results.js';
import { LONG_STUDIES, run, STUDIES, type Plan } from './run.js';
import { describeMachine } from './running.js';
import { LOADS } from './studies/exhaustion/loads.js';

const QUICK_WARM_SECONDS = 15;

function secondsUpTo(most: number): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (value > 0 && value <= most) return value;
    throw new InvalidArgumentError(`Give a number of seconds, up to ${most}.`);
  };
}

// All the servers' turns in a scenario must fit into the hour that an access token lasts.
const seconds = secondsUpTo(300);

function scale(text: string): number {
  if (Number(text) > 0 && Number(text) <= 10) return Number(text);
  throw new InvalidArgumentError('Give a number above 0, up to 10.');
}

function builtCheckout(folder: string): string {
  if (existsSync(programOf(folder))) return path.resolve(folder);
  throw new InvalidArgumentError(
    `There is no ${programOf(folder)}. Run "npm ci" in that checkout.`,
  );
}

function someOf(flags: string, about: string, choices: readonly string[]): Option {
  return new Option(flags, about).choices(choices).default(choices, 'all');
}

const program = new Command('npm run bench --')
  .description('Measure Tenantry beside its peers, on loopback. See docs/performance.md.')
  .addOption(
    new Option('--only <parts...>', 'Contenders and studies')
      .choices([...CONTENDERS, ...STUDIES, ...LONG_STUDIES])
      .default([...CONTENDERS, ...STUDIES], `all but ${LONG_STUDIES.join()}`),
  )
  .addOption(someOf('--scenarios <names...>', 'Scenarios', Object.keys(SCENARIOS)))
  .addOption(
    new Option('--quick <scenario>', 'Measure one scenario in about a minute')
      .choices(Object.keys(SCENARIOS))
      .conflicts(['scenarios', 'soakSeconds', 'loads', 'scale']),
  )
  .option('--seconds <n>', 'How long each scenario is measured', seconds, 20)
  .option('--warm-seconds <n>', 'Warm-up for each scenario (default: 25 to 120)', seconds)
  .option('--soak-seconds <n>', 'Length of the soak', secondsUpTo(3600), 600)
  .addOption(someOf('--loads <names...>', 'Loads of the exhaustion study', Object.keys(LOADS)))
  .option(
    '--scale <n>',
    "Size of those loads, of delivery's cycle and of the million, as a multiple of the usual",
    scale,
    1,
  )
  .option('--profile <folder>', 'Write CPU profiles of embedded servers, in a folder for each')
  .option('--out <folder>', 'Where the results go', path.join('.cache', 'bench'))
  .addOption(
    new Option('--against <checkout>', 'Only compare sign-in with that of another built checkout')
      .argParser(builtCheckout)
      .conflicts(['only', 'soakSeconds', 'loads', 'scale', 'profile', 'out']),
  )
  .parse();

if (process.platform !== 'linux') program.error('The benchmark reads /proc, so it needs Linux.');
const isChosen = (option: keyof Plan): boolean => program.getOptionValueSource(option) === 'cli';
const options = program.opts<Plan & { out: string; against?: string }>();
const plan: typeof options = options.quick
  ? {
      ...options,
      only: isChosen('only') ? options.only : ['embedded'],
      scenarios: [options.quick],
      warmSeconds: options.warmSeconds ?? QUICK_WARM_SECONDS,
    }
  : options;

async function runInFull(): Promise<string> {
  mkdirSync(plan.out, { recursive: true });
  const results = await run(plan, (soFar) => {
    writeFileSync(path.join(plan.out, 'results.json'), JSON.stringify(soFar, undefined, 2));
    writeFileSync(path.join(plan.out, 'results.md'), report(soFar));
    writeFileSync(path.join(plan.out, 'benchmark.svg'), chart(soFar));
  });
  return report(results);
}

async function runAgainst(other: string): Promise<string> {
  const comparisons = await compareCheckouts(
    other,
    plan.quick || isChosen('scenarios') ? plan.scenarios : SIGN_IN_SCENARIOS,
    plan,
  );
  return `${describeMachine()}; against ${other}.\n\n${comparisonTable(comparisons)}`;
}

process.stdout.write(await (plan.against ? runAgainst(plan.against) : runInFull()));
