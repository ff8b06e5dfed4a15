import { claimsNameFor, SYSTEM_LOG } from '#domain';
import { FairLimiter } from '#limiter';
import type { DirectoryStore, LogAppend } from '#storage';
import { DynamicGroups } from '../membership/dynamic-groups.js';
import { Draft } from './draft.js';

/** Lets one transaction at a time use the system log, so those in one process never conflict. */
export class SystemLogLock {
  // Each tenant commits one group at a time, so no more wait here than there are tenants.
  private readonly turns = new FairLimiter<[log: string]>({ running: 1 });

  /** Resolves, once the log's transaction has the lock, with the function that releases it. */
  acquire(log: string): Promise<() => void> {
    return new Promise((acquired, failed) => {
      this.turns.run([log], () => new Promise<void>(acquired)).catch(failed);
    });
  }
}

/** The drafts that one commit stores: a tenant's log, and the system log if it is asked for. */
export class Transaction {
  /** The tenant's log is removed instead of appended to. */
  dropsTenant = false;
  readonly dynamicGroups: DynamicGroups;
  private systemDraft: Draft | undefined;
  private undoSystem: (() => void) | undefined;
  private unlock: (() => void) | undefined;
  private storedClaims: number | undefined;

  private constructor(
    readonly store: DirectoryStore,
    private readonly systemLock: SystemLogLock,
    readonly tenant: Draft,
  ) {
    this.dynamicGroups = new DynamicGroups(store, tenant);
  }

  static async begin(
    store: DirectoryStore,
    systemLock: SystemLogLock,
    log: string,
  ): Promise<Transaction> {
    const unlock = log === SYSTEM_LOG ? await systemLock.acquire(log) : undefined;
    try {
      const transaction = new Transaction(store, systemLock, await Draft.open(store, log));
      transaction.unlock = unlock;
      return transaction;
    } catch (error) {
      unlock?.();
      throw error;
    }
  }

  async system(): Promise<Draft> {
    if (this.tenant.log === SYSTEM_LOG) return this.tenant;
    if (!this.systemDraft) {
      this.unlock ??= await this.systemLock.acquire(this.tenant.log);
      this.systemDraft = await Draft.open(this.store, SYSTEM_LOG);
      this.undoSystem = this.systemDraft.savepoint();
    }
    return this.systemDraft;
  }

  /** How many global names the tenant has claimed. One that is released counts until the commit. */
  async claimedNames(): Promise<number> {
    const { log } = this.tenant;
    const { uncommitted } = await this.system();
    const filter = { kind: 'eq', property: 'tenantId', value: log } as const;
    this.storedClaims ??= await this.store.count(SYSTEM_LOG, { types: ['holding'], filter });
    return this.storedClaims + uncommitted.filter((event) => claimsNameFor(log, event)).length;
  }

  get drafts(): Draft[] {
    return this.systemDraft ? [this.systemDraft, this.tenant] : [this.tenant];
  }

  /** Runs the work, and takes back all that it drafted if it throws. */
  async attempt<Result>(work: () => Promise<Result>): Promise<Result> {
    const undoTenant = this.tenant.savepoint();
    const undoSystem = this.systemDraft?.savepoint();
    try {
      return await work();
    } catch (error) {
      undoTenant();
      (undoSystem ?? this.undoSystem)?.();
      throw error;
    }
  }

  /** Returns what was stored. */
  async commit(): Promise<LogAppend[]> {
    const appends = this.drafts.flatMap((draft) => draft.toAppend() ?? []);
    if (appends.length > 0)
      await this.store.append(appends, this.dropsTenant ? [this.tenant.log] : []);
    return appends;
  }

  /** Says whether another process has committed since this began, so that reads may disagree. */
  async isOvertaken(): Promise<boolean> {
    for (const { log, base } of this.drafts) {
      if (((await this.store.head(log))?.position ?? 0) !== base) return true;
    }
    return false;
  }

  end(): void {
    this.unlock?.();
  }
}
