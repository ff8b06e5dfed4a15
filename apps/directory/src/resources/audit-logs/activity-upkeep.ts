import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import type { DirectoryEvent } from '#domain';
import { Logger } from '#platform';
import { ACTIVITY_LAG_MS } from '#sign-in';
import { SignInLog } from '#storage';
import { CommitQueue } from '../../core/commits/commit-queue.js';

/** The STS and login write late, so what they still held at a purge is erased by a second pass. */
const SECOND_PASS_MS = 2 * ACTIVITY_LAG_MS;

/** Begins a new tenant's sign-in activity, and erases a purged user's and a deleted tenant's. */
@Injectable()
export class ActivityUpkeep implements BeforeApplicationShutdown {
  private readonly secondPasses = new Map<NodeJS.Timeout, () => Promise<unknown>>();
  private working: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly signIns: SignInLog,
    private readonly logger: Logger,
    commits: CommitQueue,
  ) {
    commits.onCommit(({ events }) => events.forEach((event) => this.follow(event)));
  }

  async beforeApplicationShutdown(): Promise<void> {
    for (const [timer, task] of this.secondPasses) {
      clearTimeout(timer);
      this.run(task);
    }
    this.secondPasses.clear();
    await this.working;
  }

  private follow({ type, tenant, subject }: DirectoryEvent): void {
    if (type === 'TenantCreated') this.run(() => this.signIns.beginActivity(subject));
    if (type === 'TenantDeleted') this.twice(() => this.signIns.forgetTenant(subject));
    if (type === 'UserPurged') this.twice(() => this.signIns.forgetUser(tenant, subject));
  }

  private twice(task: () => Promise<unknown>): void {
    this.run(task);
    const timer = setTimeout(() => {
      this.secondPasses.delete(timer);
      this.run(task);
    }, SECOND_PASS_MS).unref();
    this.secondPasses.set(timer, task);
  }

  private run(task: () => Promise<unknown>): void {
    this.working = this.working.then(task).catch((err: unknown) => {
      this.logger.warn({ err }, 'sign-in activity could not be brought up to date');
    });
  }
}
