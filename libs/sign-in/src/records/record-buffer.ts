import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Logger } from '#platform';
import { SignInLog, type SignInRecord } from '#storage';

const FLUSH_AFTER_MS = 200;
const BATCH = 500;
export const MOST_BUFFERED = 10_000;

/** Writes to the sign-in log behind the requests' backs. It would rather lose records than wait. */
@Injectable()
export class RecordBuffer implements OnApplicationShutdown {
  private readonly records: SignInRecord[] = [];
  private dropped = 0;
  private timer: NodeJS.Timeout | undefined;
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly log: SignInLog,
    private readonly logger: Logger,
  ) {}

  add(record: SignInRecord): void {
    if (this.records.length < MOST_BUFFERED) this.records.push(record);
    else this.dropped++;
    this.timer ??= setTimeout(() => void this.flush(), FLUSH_AFTER_MS).unref();
  }

  /** Nest calls this once the last request has been answered. */
  onApplicationShutdown(): Promise<void> {
    clearTimeout(this.timer);
    return this.flush();
  }

  private flush(): Promise<void> {
    return (this.writing = this.writing.then(() => this.write()));
  }

  private async write(): Promise<void> {
    let err: unknown;
    while (this.records.length > 0) {
      const batch = this.records.splice(0, BATCH);
      try {
        await this.log.append(batch);
      } catch (error) {
        err = error;
        this.dropped += batch.length + this.records.splice(0).length;
      }
    }
    this.timer = undefined;
    if (this.dropped > 0) this.logger.warn({ dropped: this.dropped, err }, 'sign-in records lost');
    this.dropped = 0;
  }
}
