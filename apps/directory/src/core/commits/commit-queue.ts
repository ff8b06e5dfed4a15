import { randomInt } from 'node:crypto';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { Clock, notFound, OverloadedError, Refusal, type DirectoryEvent } from '#domain';
import { giveWay } from '#limiter';
import { SETTINGS, type Settings } from '#platform';
import {
  AppendConflictError,
  DirectoryStore,
  StoreUnavailableError,
  type LogAppend,
} from '#storage';
import { RuleBacklog } from '../membership/rule-backlog.js';
import { Notices } from '../notices/notices.js';
import { Relay } from '../relay/relay.js';
import { DeliveryCleanup } from './delivery-cleanup.js';
import { ReadAhead, type Reads } from './read-ahead.js';
import { SystemLogLock, Transaction } from './transaction.js';
import { UnitOfWork, type Origin, type Span } from './unit-of-work.js';

export interface Committed<Result> {
  readonly result: Result;
  readonly spans: readonly Span[];
}

export interface CommandTraits {
  /**
   * The command is committed by itself, so its queries to the store see every command before it.
   */
  readonly alone?: boolean;
  /** The command may write the first event of a log. Any other is refused if the log is missing. */
  readonly createsLog?: boolean;
}

interface Queued extends CommandTraits {
  readonly reads: Reads | undefined;
  readonly origin: Origin;
  readonly run: (work: UnitOfWork) => Promise<unknown>;
  readonly resolve: (committed: Committed<unknown>) => void;
  readonly reject: (error: unknown) => void;
}

/** SQLite writes a group on the event loop, where every other tenant waits for it. */
const LARGEST_GROUP = 64;
/** A group takes no more commands once it has this many events, or objects of this size. */
const ENOUGH_EVENTS = 2000;
const ENOUGH_CHARACTERS = 512 * 1024;
const CONTENTION_MS = 8_000;
/** A group of this many commands shows that their tenant has many writers at work. */
const CROWD = 8;
const GATHER_MS = 10;

/**
 * Waits a moment for as long as more commands keep coming. Much of a commit's cost is the same for
 * any number of commands.
 */
async function gather(queue: readonly Queued[]): Promise<void> {
  const deadline = performance.now() + GATHER_MS;
  for (let seen = -1; seen < queue.length && queue.length < LARGEST_GROUP; await sleep(1)) {
    if (performance.now() >= deadline) return;
    seen = queue.length;
  }
}

/** Almost any other event can take access away, if only through a policy or a group's rule. */
function mayWait({ type }: DirectoryEvent): boolean {
  return type === 'UserCreated' || type === 'ContactCreated' || type === 'GroupCreated';
}

/** Runs each tenant's commands one after another, and commits those that queued up together. */
@Injectable()
export class CommitQueue {
  private readonly queues = new Map<string, Queued[]>();
  private readonly readAhead = new ReadAhead();
  private readonly systemLock = new SystemLogLock();
  private readonly listeners: ((stored: LogAppend) => void)[] = [];

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: DirectoryStore,
    private readonly relay: Relay,
    private readonly cleanup: DeliveryCleanup,
    private readonly clock: Clock,
    private readonly notices: Notices,
    private readonly rules: RuleBacklog = new RuleBacklog(),
  ) {}

  /** The listener is told of what this process has stored. It must not throw. */
  onCommit(listener: (stored: LogAppend) => void): void {
    this.listeners.push(listener);
  }

  /** Resolves once the command's events are durable. */
  submit<Result>(
    origin: Origin,
    run: (work: UnitOfWork) => Promise<Result>,
    traits: CommandTraits = {},
    reads?: Reads,
  ): Promise<Committed<Result>> {
    return new Promise((resolve, reject) => {
      const log = origin.caller.tenantId;
      const queued = {
        ...traits,
        reads,
        origin,
        run,
        resolve: resolve as Queued['resolve'],
        reject,
      };
      const queue = this.queues.get(log);
      if (queue) queue.push(queued);
      else void this.drain(log, [queued]);
    });
  }

  private async drain(log: string, queue: Queued[]): Promise<void> {
    this.queues.set(log, queue);
    while (queue.length > 0) {
      // This pause lets requests that have already arrived join the group.
      await nextTurn();
      await giveWay(log);
      const firstAlone = queue.findIndex(({ alone }) => alone);
      const size =
        firstAlone < 0 ? LARGEST_GROUP : Math.min(Math.max(firstAlone, 1), LARGEST_GROUP);
      const group = queue.slice(0, size);
      try {
        const answers = await this.commitWithRetries(log, group);
        queue.splice(0, answers.length);
        for (const answer of answers) answer();
        if (answers.length >= CROWD) await gather(queue);
      } catch (error) {
        // An outage fails the whole queue, since each later command would only wait it out again.
        const failed = error instanceof StoreUnavailableError ? queue.length : group.length;
        for (const { reject } of queue.splice(0, failed)) reject(error);
      }
    }
    this.queues.delete(log);
  }

  private async commitWithRetries(log: string, group: readonly Queued[]): Promise<(() => void)[]> {
    const deadline = performance.now() + CONTENTION_MS;
    for (let attempt = 1; performance.now() < deadline; attempt++) {
      try {
        return await this.commit(log, group);
      } catch (error) {
        if (!(error instanceof AppendConflictError)) throw error;
        await sleep(randomInt(Math.min(attempt * 4, 40)));
      }
    }
    throw new OverloadedError('Other directory processes kept writing first. Nothing was stored.');
  }

  /**
   * Commits the group, or only its first commands if they record many events. Returns a function
   * for each command that was run, which settles that command's promise.
   */
  private async commit(log: string, group: readonly Queued[]): Promise<(() => void)[]> {
    const transaction = await Transaction.begin(this.store, this.systemLock, log);
    const { tenant } = transaction;
    const answers: (() => void)[] = [];
    try {
      await this.readAhead.before(
        transaction,
        group.flatMap(({ reads }) => reads ?? []),
      );
      for (const { origin, run, createsLog, resolve, reject } of group) {
        const time = new Date(this.clock.now()).toISOString();
        const work = new UnitOfWork(transaction, origin, time, this.settings.nameQuota);
        try {
          if (tenant.position === 0 && !createsLog) throw notFound(log);
          const committed = {
            result: await transaction.attempt(() => run(work)),
            spans: work.spans(),
          };
          answers.push(() => resolve(committed));
        } catch (error) {
          if (error instanceof StoreUnavailableError) throw error;
          if (!(error instanceof Refusal) && (await transaction.isOvertaken())) {
            throw new AppendConflictError('The state changed while it was being read.');
          }
          answers.push(() => reject(error));
        }
        if (tenant.position - tenant.base >= ENOUGH_EVENTS) break;
        if (tenant.weigh() >= ENOUGH_CHARACTERS) break;
      }
      this.readAhead.after(transaction);
      await giveWay(log);
      const notices = await this.notices.calledForBy(tenant);
      const stored = await transaction.commit();
      if (answers.length >= CROWD && tenant.uncommitted.every(mayWait)) this.relay.wakeSoon();
      else if (stored.length > 0) this.relay.wake();
      this.cleanup.after(stored);
      for (const append of stored) for (const listener of this.listeners) listener(append);
      this.notices.send(notices);
      this.rules.note(tenant.uncommitted);
      return answers;
    } finally {
      transaction.end();
    }
  }
}
