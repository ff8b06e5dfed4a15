import { Module } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { Authorizations } from '#sign-in';
import { DelegatedCallers } from './callers/delegated-callers.js';
import { TokenVerifier } from './callers/token-verifier.js';
import { CommitQueue } from './commits/commit-queue.js';
import { DeliveryCleanup } from './commits/delivery-cleanup.js';
import { WriteRate } from './commits/write-rate.js';
import { RuleBacklog } from './membership/rule-backlog.js';
import { Notices } from './notices/notices.js';
import { ComparisonTurns } from './past/comparison-turns.js';
import { Relay } from './relay/relay.js';
import { TenantFinder } from './state/tenant-finder.js';
import { PendingEventsHandler } from './sync/pending-events.js';
import { SyncWaiter } from './sync/sync-waiter.js';

/** What every API of the directory builds on, including the command and query buses. */
@Module({
  imports: [CqrsModule],
  providers: [
    Authorizations,
    ComparisonTurns,
    DelegatedCallers,
    DeliveryCleanup,
    Notices,
    PendingEventsHandler,
    Relay,
    RuleBacklog,
    CommitQueue,
    SyncWaiter,
    TenantFinder,
    TokenVerifier,
    WriteRate,
  ],
  exports: [
    CqrsModule,
    CommitQueue,
    ComparisonTurns,
    DelegatedCallers,
    Relay,
    RuleBacklog,
    SyncWaiter,
    TenantFinder,
    TokenVerifier,
    WriteRate,
  ],
})
export class CoreModule {}
