import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ExpiringStore } from '#storage';
import { SAMPLE_INTERVAL_MS, type Figures, type LagSample, type OtherLogs } from './lag-samples.js';

/** The kind of the history's entries in the expiring store. */
export const LAG_HISTORY_KIND = 'lag';

const HOUR_MS = 3_600_000;
const KEPT_HOURS = 24;
const WRITES_AT_ONCE = 25;
/** No log has this name. */
const OVERALL = 'overall';

export type LagPoint = readonly [at: number, figures: Figures, others?: OtherLogs];

const ASSUMED: Record<OtherLogs, Figures | undefined> = {
  idle: [0, 0, 0, 0, 0],
  current: [0, 0, 0, null, null],
  unknown: undefined,
};

function keyOf(series: string, hour: number): string {
  return `${LAG_HISTORY_KIND}:${series}:${hour}`;
}

/**
 * The last 24 hours of samples, in one entry for each series and hour. The overall series has every
 * sample, so it tells a log that had nothing to report from a time when nothing was measured.
 */
export class LagHistory {
  constructor(private readonly store: ExpiringStore) {}

  /** Of all the processes that ask in one interval, one gets true, and should `add` its sample. */
  takeTurn(now: number): Promise<boolean> {
    const key = `${LAG_HISTORY_KIND}:turn:${Math.floor(now / SAMPLE_INTERVAL_MS)}`;
    return this.store.setIfAbsent(key, true, now + 10 * SAMPLE_INTERVAL_MS);
  }

  /** The overall point is written last, so a sample that is cut short shows as a gap. */
  async add({ at, overall, logs, others }: LagSample): Promise<void> {
    for (const left = [...logs]; left.length > 0; await nextTurn()) {
      const some = left.splice(0, WRITES_AT_ONCE);
      await Promise.all(some.map(([log, figures]) => this.append(log, [at, figures])));
    }
    await this.append(OVERALL, [at, overall, others]);
  }

  /** Returns the points of one log, or of all together, oldest first. */
  async read(now: number, log?: string): Promise<LagPoint[]> {
    const overall = await this.points(OVERALL, now);
    if (log === undefined) return overall;
    const own = new Map((await this.points(log, now)).map(([at, figures]) => [at, figures]));
    return overall.flatMap(([at, , others = 'unknown']): LagPoint[] => {
      const figures = own.get(at) ?? ASSUMED[others];
      return figures ? [[at, figures]] : [];
    });
  }

  private async append(series: string, point: LagPoint): Promise<void> {
    const [at] = point;
    const hour = Math.floor(at / HOUR_MS);
    const key = keyOf(series, hour);
    // After a clock is set back, the points that it had reached give way.
    const earlier = ((await this.store.get<LagPoint[]>(key)) ?? []).filter(([time]) => time < at);
    await this.store.set(key, [...earlier, point], (hour + 1 + KEPT_HOURS) * HOUR_MS);
  }

  private async points(series: string, now: number): Promise<LagPoint[]> {
    const start = now - KEPT_HOURS * HOUR_MS;
    const hours = await Promise.all(
      Array.from({ length: KEPT_HOURS + 1 }, (_, index) =>
        this.store.get<LagPoint[]>(keyOf(series, Math.floor(start / HOUR_MS) + index)),
      ),
    );
    return hours.flatMap((points = []) => points.filter(([at]) => at > start && at <= now));
  }
}
