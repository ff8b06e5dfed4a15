import { SCENARIOS, type Scenario } from '../contender.js';
import { PRIMITIVES } from '../contenders/bare.js';
import { LARGE } from '../contenders/tenantry-large.js';
import type { Results } from '../results.js';
import { STARTS_EACH } from '../studies/starts.js';
import { figure, MEASUREMENT_HEADS, measurementCells, table } from './figures.js';
import { millionReport } from './million.js';
import { peakMebibytes, targets } from './targets.js';

function targetTable(results: Results): string {
  const rows = targets(results).map(({ what, against, ratio, goal, atMost }) => [
    what,
    against,
    figure(ratio),
    `${atMost ? '≤' : '≥'} ${figure(goal)}`,
    (atMost ? ratio <= goal : ratio >= goal) ? 'yes' : '**no**',
  ]);
  return table(['Tenantry', 'Against', 'Ratio', 'Goal', 'Met'], rows);
}

function scenarioTable({ contenders }: Results): string {
  const rows = (Object.keys(SCENARIOS) as Scenario[]).flatMap((scenario) =>
    Object.values(contenders)
      .flatMap(({ name, scenarios: { [scenario]: measured } }) =>
        measured ? { name, measured } : [],
      )
      .map(({ name, measured }, index) => [
        index === 0 ? SCENARIOS[scenario].title : '',
        name,
        ...measurementCells(measured),
      ]),
  );
  return table(['Scenario', 'Server', ...MEASUREMENT_HEADS], rows);
}

function primitiveTable({ bare }: Results): string {
  const rows = (Object.entries(bare) as [Scenario, number][]).map(([scenario, rate]) => [
    SCENARIOS[scenario].title,
    PRIMITIVES[scenario]?.name ?? '',
    figure(rate),
  ]);
  return table(['Beside', 'Primitive', 'Operations per CPU second'], rows);
}

function footprintTable({ contenders }: Results): string {
  const rows = Object.values(contenders).map((showing) => [
    showing.name,
    figure(peakMebibytes(showing)),
    figure(showing.startSeconds ?? NaN),
  ]);
  return table(['Server', 'Most memory, MiB', 'Start, s'], rows);
}

function exhaustionTable({ exhaustion = [] }: Results): string {
  const rows = exhaustion.map((load) => [
    load.size,
    load.outcome,
    load.survived ? 'yes' : '**no**',
    figure(load.longestStallMs),
    `${load.refusedReads} of ${figure(load.reads)}`,
    figure(load.peakMebibytes),
  ]);
  const heads = [
    'Survived',
    'Longest stall, CPU ms',
    "Another's reads refused",
    'Peak memory, MiB',
  ];
  return table(['Load', 'Outcome', ...heads], rows);
}

function studyList(results: Results): string {
  const { drain, writeToLive, revocations, starts, overload, flood, soak } = results;
  const { writeToTarget: sent, firstCycle: cycle } = results;
  const lines = [
    drain &&
      `**Backlog.** Writers made ${figure(drain.backlog)} events at ${figure(drain.writtenPerSecond)} a second, and SYNC drained them at ${figure(drain.drainedPerSecond)}.`,
    writeToLive &&
      `**Write to live.** At ${figure(writeToLive.perSecond)} writes a second, p99 was ${figure(writeToLive.writeP99)} ms for the write and ${figure(writeToLive.liveP99)} ms until it was live.`,
    sent &&
      `**Write to target.** At ${figure(sent.perSecond)} new users a second, with a second target hanging, the write took ${figure(sent.writeP50)} ms at the median and ${figure(sent.writeP99)} ms at p99. The target had the user after ${figure(sent.targetP50)} ms and ${figure(sent.targetP99)} ms.`,
    cycle &&
      `**First cycle.** A job created ${figure(cycle.users)} users in ${figure(cycle.seconds)} s. The most memory in each tenth of them was ${cycle.mebibytes.map(figure).join(', ')} MiB.`,
    revocations &&
      `**Revocation beside an import.** While one tenant imported ${figure(LARGE.users)} users in ${figure(revocations.seconds)} s, another's ${revocations.count} revocations were live after ${figure(revocations.p50)} ms at the median, and ${figure(revocations.slowest)} ms at worst.`,
    starts &&
      `**Start.** Over ${STARTS_EACH} starts each, in turn, the median was ${figure(starts.small)} s when small and ${figure(starts.large)} s when large.`,
    overload &&
      `**Overload.** Offered ${figure(overload.offeredPerSecond)} users with passwords a second, ten times its capacity, the server created ${figure(overload.served)} and shed ${figure(overload.shed)} with 429 or 503. Right afterwards it ran at ${figure(overload.recovery * 100)}% of its former rate.`,
    flood &&
      `**Password flood.** Under ${figure(flood.attemptsPerSecond)} guesses a second, every signed-in browser got its token. The median went from ${figure(flood.calm.p50)} ms to ${figure(flood.flooded.p50)} ms, and p99 from ${figure(flood.calm.p99)} ms to ${figure(flood.flooded.p99)} ms. In the flood's second half, p99 was ${figure(flood.settled.p99)} ms.`,
    soak &&
      `**Soak.** After each tenth of ${soak.seconds} s of all scenarios at once, memory was ${soak.mebibytes.map(figure).join(', ')} MiB.`,
  ];
  return lines.flatMap((line) => (line ? `- ${line}\n` : [])).join('');
}

export function report(results: Results): string {
  const { machine, seconds } = results;
  const parts = [
    `${machine}; ${seconds} s for each figure.\n`,
    targetTable(results),
    scenarioTable(results),
    primitiveTable(results),
    footprintTable(results),
    exhaustionTable(results),
    studyList(results),
    millionReport(results),
  ];
  return parts.filter(Boolean).join('\n');
}
