import type { LagHistoryResponse } from '#schema';
import type { Sample } from './samples.js';

type Series = 'scheduled' | 'overdue' | 'oldestSeconds' | 'storedRate' | 'appliedRate';

/** A figure that is null or absent breaks its line. */
export type Point = { readonly at: number } & { readonly [Name in Series]?: number | null };

/** The server's samples are a minute apart, so a longer time than this has missed one. */
const LONGEST_STEP_MS = 100_000;
/** The page asks every two seconds, unless it is hidden or the server does not answer. */
const OWN_STEP_MS = 10_000;

/** Joins the server's samples to the page's own, and puts an empty point in every gap. */
export function pointsOf(
  history: LagHistoryResponse | undefined,
  own: readonly Sample[],
  periodMs: number,
): Point[] {
  const kept = (history?.value ?? []).map((sample): Point => ({
    at: Date.parse(sample.at),
    scheduled: sample.scheduled,
    overdue: sample.overdue,
    oldestSeconds: sample.oldestPendingSeconds,
    storedRate: sample.storedPerSecond,
    appliedRate: sample.appliedPerSecond,
  }));
  const isCovered = ({ at }: Point): boolean =>
    own.some((sample) => Math.abs(sample.at - at) < OWN_STEP_MS);
  const all = [...kept.filter((point) => !isCovered(point)), ...own].sort((a, b) => a.at - b.at);
  const start = (all.at(-1)?.at ?? 0) - periodMs;
  return all
    .filter(({ at }) => at >= start)
    .flatMap((point, index, points) => {
      const before = points[index - 1];
      const followsGap = before && point.at - before.at > LONGEST_STEP_MS;
      return followsGap ? [{ at: (before.at + point.at) / 2 }, point] : point;
    });
}
