import { randomUUID } from 'node:crypto';
import {
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { giveWay } from '#limiter';
import { BackgroundLoop, Logger } from '#platform';
import { DirectoryStore, markedLog, type LogMark } from '#storage';
import { systemIn } from '../../core/callers/caller.js';
import { RuleBacklog } from '../../core/membership/rule-backlog.js';
import { groupsCatchingUp, isRemoving } from '../../core/membership/unfinished-rules.js';
import { ApplyRule } from './rule.commands.js';

const LOOK_EVERY_MS = 15_000;
const LOGS_AT_ONCE = 1000;

/**
 * Works through new and changed rules, one commit at a time. The process that stored a rule begins
 * at once, and any process takes over a rule that has stopped moving. Two that work on the same rule
 * do no harm, because each step starts from the progress that is committed.
 */
@Injectable()
export class RuleWorker implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly loop: BackgroundLoop;
  private readonly running = new Map<string, Promise<void>>();
  private readonly wanted = new Set<string>();
  /** The heads at which logs had nothing to do, when they were last looked at. */
  private settled = new Set<LogMark>();
  /** The progress that the other logs had then. It is undefined before the first look. */
  private unsettled: Map<string, string> | undefined;
  private isStopping = false;

  constructor(
    private readonly store: DirectoryStore,
    private readonly commands: CommandBus,
    private readonly logger: Logger,
    backlog: RuleBacklog,
  ) {
    this.loop = new BackgroundLoop('membership rules', logger, () => this.lookForStalled());
    backlog.listen((tenantId) => this.start(tenantId));
  }

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.isStopping = true;
    await this.loop.stop();
    await Promise.all(this.running.values());
  }

  private start(tenantId: string): void {
    this.wanted.add(tenantId);
    if (!this.running.has(tenantId) && !this.isStopping)
      this.running.set(tenantId, this.workThrough(tenantId));
  }

  private async workThrough(tenantId: string): Promise<void> {
    const origin = { caller: systemIn(tenantId), correlationId: randomUUID() };
    try {
      // A step that leaves more to do makes the tenant wanted again, through the backlog.
      while (this.wanted.delete(tenantId)) {
        const groups = await groupsCatchingUp(this.store, tenantId);
        // Leaving is a revocation, so it waits for no group's search for new members.
        const urgent = groups.filter(isRemoving);
        if (urgent.length > 0) this.wanted.add(tenantId);
        for (const { id } of urgent.length > 0 ? urgent : groups) {
          if (this.isStopping) return;
          await this.commands.execute(new ApplyRule(origin, id));
        }
      }
    } catch (err) {
      this.logger.warn({ tenantId, err }, 'a membership rule was interrupted; it will be resumed');
    } finally {
      this.wanted.delete(tenantId);
      this.running.delete(tenantId);
    }
  }

  /** Only a log whose head has moved since the last look costs a read. */
  private async lookForStalled(): Promise<number> {
    const settled = new Set<LogMark>();
    const unsettled = new Map<string, string>();
    let after: string | undefined;
    do {
      const marks = await this.store.headMarks({ after, limit: LOGS_AT_ONCE });
      for (const mark of marks) {
        if (this.isStopping) return LOOK_EVERY_MS;
        const log = markedLog(mark);
        await giveWay('membership rules');
        const groups = this.settled.has(mark) ? [] : await groupsCatchingUp(this.store, log);
        if (groups.length === 0) {
          settled.add(mark);
          continue;
        }
        const progress = JSON.stringify(groups.map(({ ruleProgress }) => ruleProgress));
        unsettled.set(log, progress);
        if (!this.unsettled || this.unsettled.get(log) === progress) this.start(log);
      }
      const last = marks[LOGS_AT_ONCE - 1];
      after = last && markedLog(last);
    } while (after);
    [this.settled, this.unsettled] = [settled, unsettled];
    return LOOK_EVERY_MS;
  }
}
