import {
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { Clock } from '#domain';
import {
  isRecent,
  LagHistory,
  measureOverallLag,
  SAMPLE_INTERVAL_MS,
  sampleOf,
  type LagReading,
  type LogReading,
} from '#lag';
import { BackgroundLoop, Logger } from '#platform';
import { DirectoryStore, ExpiringStore, SyncStore } from '#storage';

/** Rates need the reading before, so the replica that has it asks this much sooner than the rest. */
const HEAD_START_MS = 10_000;

/** Samples SYNC's lag once a minute. It runs in the directory, so a dead worker is recorded too. */
@Injectable()
export class LagRecorder implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly loop: BackgroundLoop;
  private readonly history: LagHistory;
  private last: LagReading | undefined;

  constructor(
    private readonly directory: DirectoryStore,
    private readonly sync: SyncStore,
    private readonly clock: Clock,
    expiring: ExpiringStore,
    logger: Logger,
  ) {
    this.history = new LagHistory(expiring);
    this.loop = new BackgroundLoop('lag history', logger, () => this.run());
    clock.onAdvance?.(() => this.loop.catchUp(() => false));
  }

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.loop.stop();
  }

  private async run(): Promise<number> {
    const at = this.clock.now();
    if (await this.history.takeTurn(at)) {
      const logs = new Map<string, LogReading>();
      const { directory, sync } = this;
      await measureOverallLag({ directory, sync }, at, (lag) => logs.set(lag.tenantId, lag));
      await this.history.add(sampleOf({ at, logs }, this.last));
      this.last = { at, logs };
    }
    const now = this.clock.now();
    const untilNext = SAMPLE_INTERVAL_MS - (now % SAMPLE_INTERVAL_MS);
    return untilNext + (isRecent(this.last, now + untilNext) ? 0 : HEAD_START_MS);
  }
}
