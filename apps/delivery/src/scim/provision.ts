import { same } from '#domain';
import {
  compare,
  endsActive,
  isInScope,
  isManaged,
  modifiedBy,
  modifiedMembers,
  sealNames,
  sendsMembers,
  settledState,
  takenBy,
  TargetError,
  type Account,
  type AccountLink,
  type Comparison,
} from '#provisioning';
import type { AttemptReport, FeedLink } from '#storage';
import type { Outcome, Plan } from '../engine/kind.js';
import { AttemptRecord } from './attempt.js';
import { create, forgetMembers, sendMembers, update } from './export.js';
import { ownFollowUp, referencesTo } from './follow-ups.js';
import { noteRecheck } from './rechecks.js';
import { countRemoval, isApproved, type RemovalRequest } from './removal-gate.js';
import { changedWork } from './work.js';

export interface Task extends RemovalRequest {
  /** Runs the work while no other delivery of the job runs such work. */
  readonly alone: <Result>(work: () => Promise<Result>) => Promise<Result>;
}

/** Brings one user or group at the target up to date. Any step may be the last before a crash. */
export class Provisioning {
  private readonly record: AttemptRecord;
  private link: AccountLink | undefined;
  private hasWrittenLink = false;

  constructor(private readonly task: Task) {
    this.record = new AttemptRecord(task.run, task.subject);
    this.link = task.subject.link;
  }

  async outcome(): Promise<Outcome> {
    const { run, subject, delivery } = this.task;
    if (!isManaged(run, subject)) {
      const report = this.record.skipped(
        isInScope(subject) ? 'NotEnabled' : 'NotEffectivelyEntitled',
      );
      return { status: 'skipped', report: delivery.onDemand ? report : undefined };
    }
    try {
      return await this.provision();
    } catch (error) {
      if (!(error instanceof TargetError)) throw error;
      const { severity: status, retryAfter } = error.fault;
      return { status, error: error.message, retryAfter, report: this.record.failed(error) };
    }
  }

  private async provision(): Promise<Outcome> {
    const { run, subject, delivery } = this.task;
    const comparison = await compare(run, subject, this.record.note);
    const { action } = comparison;
    this.record.action = action;
    this.record.modified = modifiedBy(run, comparison);
    const account = action === 'create' ? await this.create(comparison) : comparison.account;
    if (account) await this.claim(account);
    if (action === 'disable' || action === 'delete') {
      const reason = await this.admit(action);
      if (reason) return { status: 'hold', reason };
    }
    if (account && action === 'delete') await run.client.delete(subject.type, account.id);
    else if (account && action !== 'create') await update(run, subject, account, comparison);
    await this.settle(action === 'delete' ? undefined : account, endsActive(comparison));
    const regrouped = account && (await this.sendMembers(account, action === 'create'));
    const done = action ?? (regrouped ? 'update' : undefined);
    const followUp = await this.followUp(comparison);
    if (done) return { status: 'sent', report: this.record.sent(done), followUp };
    const isNews = delivery.onDemand || this.hasWrittenLink;
    return { status: 'skipped', report: isNews ? this.skipped(account) : undefined, followUp };
  }

  private skipped(account: Account | undefined): AttemptReport {
    const { run, subject } = this.task;
    if (!account && subject.standing !== 'active')
      return this.record.skipped('NotEffectivelyEntitled');
    const mayUpdate = account && run.mappings[subject.type].flowTypes.includes('Update');
    return this.record.skipped(mayUpdate ? 'RedundantExport' : 'NotEnabled');
  }

  /** The names are stored first, so that the account is found again if the answer is lost. */
  private async create(comparison: Comparison): Promise<Account> {
    const { run, subject } = this.task;
    await this.store({ state: 'active', sealedNames: sealNames(run, subject, comparison.wanted) });
    return create(run, subject, comparison);
  }

  private async claim({ id: targetId }: Account): Promise<void> {
    const { run, subject, delivery, alone } = this.task;
    this.record.targetId = targetId;
    if (this.link?.targetId === targetId) return;
    await alone(async () => {
      const holder = await run.links.holderOf(subject.type, targetId);
      if (holder) throw takenBy(holder);
      const back = run.links.backRow(subject.type, targetId, subject.id);
      await this.store({ targetId, state: 'active', linkedFor: delivery.since }, back);
    });
  }

  private async admit(admitted: 'disable' | 'delete'): Promise<string | undefined> {
    const { link, task } = this;
    if (!link || link.admitted === admitted || isApproved(task)) return undefined;
    return task.alone(async () => {
      const tally = await countRemoval(task);
      if (typeof tally === 'string') return tally;
      await this.store({ ...link, admitted }, tally);
      return undefined;
    });
  }

  private async settle(account: Account | undefined, isActive: boolean): Promise<void> {
    const { run, subject, delivery, context } = this.task;
    const { link } = this;
    if (!link) return;
    // An unanswered POST may still arrive, so its names are kept until the recheck.
    if (!link.targetId && delivery.isRepeat) return;
    const isKept = account && subject.object && (subject.type === 'user' || isInScope(subject));
    if (isKept)
      return this.store({ ...link, state: settledState(subject), isActive, admitted: undefined });
    if (subject.type === 'group' && !account && link.targetId)
      await forgetMembers(run, context.links, link.targetId);
    await context.links.write([], [subject.id]);
    this.hasWrittenLink = true;
  }

  private async sendMembers(account: Account, isNew: boolean): Promise<boolean> {
    const { run, subject, context } = this.task;
    if (!sendsMembers(run, subject, isNew || this.isNewlyLinked)) return false;
    const counts = { add: 0, remove: 0 };
    try {
      await sendMembers(run, context.links, subject, account, counts);
    } finally {
      this.record.modified = [...this.record.modified, ...modifiedMembers(counts)];
    }
    return counts.add + counts.remove > 0;
  }

  /** This is still true in a retry, whose first try may have ended before its follow-up was stored. */
  private get isNewlyLinked(): boolean {
    return this.link?.linkedFor === this.task.delivery.since;
  }

  private async followUp(comparison: Comparison): Promise<Plan> {
    const { run, subject, delivery, context, now } = this.task;
    const { phase = 0 } = changedWork(subject);
    const recheck = delivery.isRepeat && (await noteRecheck(context, subject.id, phase, now));
    const own = this.hasWrittenLink ? await ownFollowUp(run, subject, comparison) : [];
    const { work = [], scans } = this.isNewlyLinked ? await referencesTo(run, subject) : {};
    return { ...recheck, work: [...own, ...work], scans };
  }

  private async store(
    values: Omit<AccountLink, 'type' | 'site'>,
    ...others: FeedLink[]
  ): Promise<void> {
    const { run, subject, context } = this.task;
    const link = { ...values, type: subject.type, site: run.links.site };
    if (same(link, this.link)) return;
    await context.links.write([{ key: subject.id, value: link }, ...others]);
    [this.link, this.hasWrittenLink] = [link, true];
  }
}
