import type { Results } from '../results.js';
import type { Million } from '../studies/million.js';
import { figure, MEASUREMENT_HEADS, measurementCells, table } from './figures.js';

function summary({ fill, startSeconds, revocations, peakMebibytes, failures }: Million): string {
  const last = fill.at(-1);
  const lines = [
    last &&
      `**Import.** One tenant had ${last.users.toLocaleString('en-US')} more users, all live, after ${figure(last.seconds)} s and ${figure(last.cpuSeconds)} CPU seconds. Its data then took ${figure(last.diskMebibytes)} MiB, and the server's memory had peaked at ${figure(last.peakMebibytes)} MiB.`,
    startSeconds && `**Start.** With that data the server started in ${figure(startSeconds)} s.`,
    revocations &&
      `**Disabling a user.** Over ${revocations.count} times, it was live after ${figure(revocations.p50)} ms at the median, and ${figure(revocations.slowest)} ms at worst.`,
    peakMebibytes && `**Memory.** After the start it peaked at ${figure(peakMebibytes)} MiB.`,
    ...Object.entries(failures).map(([title, cause]) => `**Failed: ${title}.** ${cause}`),
  ];
  return lines.flatMap((line) => (line ? `- ${line}\n` : [])).join('');
}

export function millionReport({ million }: Results): string {
  if (!million) return '';
  const rows = Object.entries(million.measurements).map(([title, measured]) => [
    title,
    ...measurementCells(measured),
  ]);
  return `${summary(million)}\n${table(['After the import', ...MEASUREMENT_HEADS], rows)}`;
}
