import { Module } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { Authenticator } from './callers/authenticator.js';
import { TokenVerifier } from './callers/token-verifier.js';
import { commandHandlers } from './commits/command.js';
import { CommitQueue } from './commits/commit-queue.js';
import { WriteRate } from './commits/write-rate.js';
import { CONSOLE_CONTROLLERS, CONSOLE_PROVIDERS } from './console/index.js';
import { ListSignInsHandler } from './console/sign-in-list.js';
import { ReadTimelineHandler } from './console/timeline.js';
import { Expiry } from './deleted-items/expiry.js';
import { ListEventsHandler } from './events/event-list.js';
import { EventsController } from './events/events.controller.js';
import { Batch } from './graph/batch.js';
import { Dispatcher } from './graph/dispatcher.js';
import { GraphController } from './graph/graph.controller.js';
import { CountObjectsHandler, ListObjectsHandler } from './graph/queries.js';
import { GraphServices } from './graph/services.js';
import { KeysController } from './keys/keys.controller.js';
import { Rollover } from './keys/rollover.js';
import { SkusController } from './licenses/skus.controller.js';
import { OpenApiController } from './openapi/openapi.controller.js';
import { Relay } from './relay/relay.js';
import { ReadProvisioningHandler } from './service-principals/provisioning.js';
import { SyncControls } from './sync/controls.js';
import { PendingEventsHandler } from './sync/pending-events.js';
import { OverallStatusHandler, TenantStatusHandler } from './sync/status.js';
import { SyncWaiter } from './sync/sync-waiter.js';
import { SyncController } from './sync/sync.controller.js';
import { VerifyLogHandler } from './sync/verify.js';
import { OperatorCommands } from './tenants/operator-commands.js';
import { TenantFinder } from './tenants/tenant-finder.js';
import { ListTenantsHandler } from './tenants/tenant-list.js';
import { TenantsController } from './tenants/tenants.controller.js';
import { PasswordChangeController } from './users/password-change.controller.js';

const QUERY_HANDLERS = [
  CountObjectsHandler,
  ListEventsHandler,
  ListObjectsHandler,
  ListSignInsHandler,
  ListTenantsHandler,
  OverallStatusHandler,
  PendingEventsHandler,
  ReadProvisioningHandler,
  ReadTimelineHandler,
  TenantStatusHandler,
  VerifyLogHandler,
];

@Module({
  imports: [CqrsModule],
  controllers: [
    EventsController,
    GraphController,
    KeysController,
    OpenApiController,
    PasswordChangeController,
    SkusController,
    SyncController,
    TenantsController,
    ...CONSOLE_CONTROLLERS,
  ],
  providers: [
    Authenticator,
    Batch,
    CommitQueue,
    Dispatcher,
    Expiry,
    GraphServices,
    OperatorCommands,
    Relay,
    Rollover,
    SyncControls,
    SyncWaiter,
    TenantFinder,
    TokenVerifier,
    WriteRate,
    ...CONSOLE_PROVIDERS,
    ...QUERY_HANDLERS,
    ...commandHandlers(),
  ],
})
export class DirectoryModule {}
