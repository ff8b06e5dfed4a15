import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Logger } from '#platform';
import { SignInLog, type SignInActivity } from '#storage';

const FLUSH_AFTER_MS = 1_000;
/** Once a user's sign-in of one kind is stored, their later ones wait this long, and only the last is. */
export const ACTIVITY_LAG_MS = 60_000;
const BATCH = 500;
const MOST_BUFFERED = 100_000;

/**
 * Writes users' latest sign-ins behind the requests' backs. However often a user signs in or
 * refreshes, each kind costs at most two rows a minute.
 */
@Injectable()
export class ActivityBuffer implements OnApplicationShutdown {
  private due = new Map<string, SignInActivity>();
  private readonly held = new Map<string, SignInActivity>();
  /** The time of each sign-in that has been made due since `held` was last released. */
  private readonly recent = new Map<string, number>();
  private flushTimer: NodeJS.Timeout | undefined;
  private releaseTimer: NodeJS.Timeout | undefined;
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly log: SignInLog,
    private readonly logger: Logger,
  ) {}

  add(activity: SignInActivity): void {
    const key = activity.tenantId + activity.userId + activity.kind;
    const last = this.recent.get(key);
    if (last !== undefined && activity.at - last < ACTIVITY_LAG_MS) {
      (this.due.has(key) ? this.due : this.held).set(key, activity);
      return;
    }
    if (this.recent.size >= MOST_BUFFERED) this.release();
    this.recent.set(key, activity.at);
    this.held.delete(key);
    this.makeDue(key, activity);
    this.releaseTimer ??= setTimeout(() => this.release(), ACTIVITY_LAG_MS).unref();
  }

  /** Nest calls this once the last request has been answered. */
  async onApplicationShutdown(): Promise<void> {
    this.release();
    await this.flush();
    clearTimeout(this.flushTimer);
  }

  private makeDue(key: string, activity: SignInActivity): void {
    if (this.due.size < MOST_BUFFERED || this.due.has(key)) this.due.set(key, activity);
    this.flushTimer ??= setTimeout(() => void this.flush(), FLUSH_AFTER_MS).unref();
  }

  private release(): void {
    for (const [key, activity] of this.held) this.makeDue(key, activity);
    this.held.clear();
    this.recent.clear();
    clearTimeout(this.releaseTimer);
    this.releaseTimer = undefined;
  }

  private flush(): Promise<void> {
    return (this.writing = this.writing.then(() => this.write()));
  }

  /** What cannot be stored is tried again, because a lost sign-in makes its user look inactive. */
  private async write(): Promise<void> {
    const waiting = [...this.due];
    this.due = new Map();
    try {
      for (; waiting.length > 0; await nextTurn()) {
        await this.log.noteActivity(waiting.slice(0, BATCH).map(([, activity]) => activity));
        waiting.splice(0, BATCH);
      }
    } catch (err) {
      this.logger.warn({ waiting: waiting.length, err }, 'sign-in activity is not stored yet');
    }
    clearTimeout(this.flushTimer);
    this.flushTimer = undefined;
    for (const [key, activity] of waiting) this.makeDue(key, this.due.get(key) ?? activity);
    const [arrived] = this.due;
    if (arrived) this.makeDue(...arrived);
  }
}
