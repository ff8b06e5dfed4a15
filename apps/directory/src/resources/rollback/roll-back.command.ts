import { Inject } from '@nestjs/common';
import { CommandHandler } from '@nestjs/cqrs';
import { Clock, Refusal, reversalsOf, type Reversal } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import type { RollbackResponse } from '#schema';
import { DirectoryStore } from '#storage';
import { DirectoryCommand } from '../../core/commits/command.js';
import { CommitQueue, type Committed } from '../../core/commits/commit-queue.js';
import { SystemLogLock, Transaction } from '../../core/commits/transaction.js';
import { joinedSpan, UnitOfWork, type Origin, type Span } from '../../core/commits/unit-of-work.js';
import { changeScopeOf, type Narrowing } from '../../core/past/change-scope.js';
import { ComparisonTurns } from '../../core/past/comparison-turns.js';
import { compare } from '../../core/past/comparison.js';
import { momentAt, namesIn } from '../../core/past/difference-views.js';
import { PastReader } from '../../core/past/past-reader.js';
import { endOfCreation, resolvePoint } from '../../core/past/points.js';
import { ownOriginsIn } from '../registrations/registration.routes.js';
import { requireLastingRights } from './lasting-rights.js';
import { rehearse, type Outcome } from './rehearsal.js';
import { digestOf, outcomeViews } from './rollback-views.js';
import type { Step } from './step.js';
import { stepsOf } from './steps.js';
import { takeStep, type Obstacle } from './take-step.js';

/** The tenant's other writes take their turns between commits of this many steps. */
const STEPS_A_COMMIT = 50;

export interface RollbackInput extends Narrowing {
  readonly to: string;
  readonly dryRun?: boolean;
  /** The digest of the plan that the caller was shown. */
  readonly plan?: string;
}

/**
 * Appends the events that set a tenant, an object or one caller's changes back. It remembers nothing
 * of its own: after an interruption, the same command finds only what still differs.
 */
export class RollBack extends DirectoryCommand<RollbackInput, RollbackResponse> {}

@CommandHandler(RollBack)
export class RollBackHandler {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: DirectoryStore,
    private readonly queue: CommitQueue,
    private readonly turns: ComparisonTurns,
    private readonly clock: Clock,
  ) {}

  execute({ origin, input }: RollBack): Promise<Committed<RollbackResponse>> {
    return this.turns.run([origin.caller.tenantId], () => this.run(origin, input));
  }

  private async run(origin: Origin, input: RollbackInput): Promise<Committed<RollbackResponse>> {
    const { store } = this;
    const source = { store, log: origin.caller.tenantId };
    const point = await resolvePoint(source, input.to, this.clock.now());
    const from = Math.max(point, await endOfCreation(source));
    const scope = await changeScopeOf(new PastReader(store, source.log, from), input);
    // The rehearsal has a lock of its own, since it commits nothing and must hold up nobody.
    const transaction = await Transaction.begin(store, new SystemLogLock(), source.log);
    const to = transaction.tenant.base;

    const reversals: Reversal[] = [];
    for await (const found of compare(source, { from, to, ...scope })) {
      for (const reversal of reversalsOf(found)) reversals.push(reversal);
    }
    const time = new Date(this.clock.now()).toISOString();
    const work = new UnitOfWork(transaction, origin, time, this.settings.nameQuota);
    const steps = stepsOf(reversals.filter(({ kept }) => !kept));
    const planned = await rehearse({ work, ownOrigins: ownOriginsIn(this.settings) }, steps);
    const plan = await digestOf(source, planned);
    if (input.plan !== undefined && input.plan !== plan) {
      throw new Refusal(
        'conflict',
        'The directory has changed since that plan was made, so nothing was rolled back. Look at the new plan.',
      );
    }

    // The names are read first, so that the answer has the same words as the plan.
    const wording = {
      ...source,
      names: await namesIn(source, reversals),
      mood: 'imperative',
    } as const;
    const { dryRun = false } = input;
    const done = dryRun ? { result: planned, spans: [] } : await this.commit(origin, planned);
    const kept = reversals.filter((reversal) => reversal.kept);
    const moments = { to: await momentAt(source, from), head: await momentAt(source, to) };
    const result = {
      ...moments,
      dryRun,
      plan,
      ...(await outcomeViews(wording, done.result, kept)),
    };
    return { result, spans: done.spans };
  }

  /** Each step is decided again, so one that others have overtaken is listed and not forced. */
  private async commit(origin: Origin, planned: Outcome): Promise<Committed<Outcome>> {
    const outcome: Outcome = { taken: [], refused: new Map(planned.refused) };
    const spans = new Map<string, Span>();
    for (let start = 0; start < planned.taken.length;) {
      const batch = planned.taken.slice(start, start + STEPS_A_COMMIT);
      const run = async (work: UnitOfWork): Promise<(Obstacle | undefined)[]> => {
        await requireLastingRights(origin, outcome.taken.flat().length);
        return this.take(work, batch);
      };
      const committed = await this.queue.submit(origin, run, { alone: true });
      for (const [index, step] of batch.slice(0, committed.result.length).entries()) {
        const obstacle = committed.result[index];
        if (obstacle) for (const reversal of step) outcome.refused.set(reversal, obstacle);
        else outcome.taken.push(step);
      }
      for (const span of committed.spans) {
        spans.set(span.log, joinedSpan(spans.get(span.log), span));
      }
      start += committed.result.length;
    }
    return { result: outcome, spans: [...spans.values()] };
  }

  private async take(work: UnitOfWork, batch: readonly Step[]): Promise<(Obstacle | undefined)[]> {
    const undoing = { work, ownOrigins: ownOriginsIn(this.settings) };
    await work.tenant.objectPortion(batch.map(([{ subject }]) => subject.id));
    const obstacles: (Obstacle | undefined)[] = [];
    for (const step of batch) {
      obstacles.push(await takeStep(undoing, step));
      if (work.hasEnough()) break;
    }
    return obstacles;
  }
}
