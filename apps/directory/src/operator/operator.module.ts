import { Module } from '@nestjs/common';
import { CoreModule } from '../core/core.module.js';
import { BrowserSessions } from '../graph/browser-sessions.js';
import { BackupsController } from './backups/backups.controller.js';
import { TenantBackups } from './backups/tenant-backups.js';
import { ConsentController } from './consent/consent.controller.js';
import { OwnConsentsController } from './consent/own-consents.controller.js';
import { ConsoleSessions } from './console/console-sessions.js';
import { CONSOLE_CONTROLLERS, CONSOLE_PROVIDERS } from './console/index.js';
import { EditListsHandler } from './console/list-edits.js';
import { ListApiPermissionsHandler } from './console/oauth/api-permissions.js';
import { GrantForAllHandler } from './console/oauth/grant-for-all.js';
import { ReadTimelineHandler } from './console/timeline.js';
import { CredentialSurvey } from './credentials/credential-survey.js';
import { ExpiringController } from './credentials/expiring.controller.js';
import { ExpiryMetrics } from './credentials/expiry-metrics.js';
import { DeliveryStatusHandler } from './delivery/delivery-status.js';
import { DeliveryController } from './delivery/delivery.controller.js';
import { ResumeFeedHandler } from './delivery/resume-feed.js';
import { ListEventsHandler } from './events/event-list.js';
import { EventsController } from './events/events.controller.js';
import { ReadHistoryHandler } from './events/history.js';
import { ExportController } from './export/export.controller.js';
import {
  CreateFirstKeyHandler,
  PromoteKeyHandler,
  RetireKeyHandler,
  StageKeyHandler,
} from './keys/key.commands.js';
import { FirstSignInController } from './first-sign-in/first-sign-in.controller.js';
import { CompareMomentsHandler } from './history/diff.js';
import { RollbackController } from './history/rollback.controller.js';
import { KeysController } from './keys/keys.controller.js';
import { Rollover } from './keys/rollover.js';
import { OwnMethodsController } from './own-methods/own-methods.controller.js';
import { PasswordChangeController } from './password-change/password-change.controller.js';
import { PasswordResetController } from './password-reset/password-reset.controller.js';
import { SkusController } from './skus/skus.controller.js';
import { SyncControls } from './sync/controls.js';
import { ReadLagHistoryHandler } from './sync/lag-history.js';
import { LagRecorder } from './sync/lag-recorder.js';
import { OverallStatusHandler, TenantStatusHandler } from './sync/status.js';
import { SyncController } from './sync/sync.controller.js';
import { VerifyLogHandler } from './sync/verify.js';
import { OperatorCommands } from './http/operator-commands.js';
import { FindDependentsHandler } from './tenants/dependents.js';
import { TenantCreator } from './tenants/tenant-creator.js';
import { ListTenantsHandler } from './tenants/tenant-list.js';
import {
  CreateTenantHandler,
  DeleteTenantHandler,
  UpdateTenantHandler,
} from './tenants/tenant.commands.js';
import { TenantsController } from './tenants/tenants.controller.js';
import {
  CreateOperatorTokenHandler,
  RevokeOperatorTokenHandler,
} from './tokens/operator-token.commands.js';
import { OperatorTokensController } from './tokens/operator-tokens.controller.js';

const COMMAND_HANDLERS = [
  CreateOperatorTokenHandler,
  RevokeOperatorTokenHandler,
  CreateFirstKeyHandler,
  CreateTenantHandler,
  DeleteTenantHandler,
  EditListsHandler,
  GrantForAllHandler,
  PromoteKeyHandler,
  ResumeFeedHandler,
  RetireKeyHandler,
  StageKeyHandler,
  UpdateTenantHandler,
];

const QUERY_HANDLERS = [
  DeliveryStatusHandler,
  CompareMomentsHandler,
  FindDependentsHandler,
  ListApiPermissionsHandler,
  ListEventsHandler,
  ListTenantsHandler,
  OverallStatusHandler,
  ReadHistoryHandler,
  ReadLagHistoryHandler,
  ReadTimelineHandler,
  TenantStatusHandler,
  VerifyLogHandler,
];

@Module({
  imports: [CoreModule],
  controllers: [
    ConsentController,
    DeliveryController,
    EventsController,
    ExpiringController,
    ExportController,
    FirstSignInController,
    KeysController,
    OperatorTokensController,
    OwnConsentsController,
    OwnMethodsController,
    PasswordChangeController,
    PasswordResetController,
    RollbackController,
    BackupsController,
    SkusController,
    SyncController,
    TenantsController,
    ...CONSOLE_CONTROLLERS,
  ],
  providers: [
    OperatorCommands,
    Rollover,
    CredentialSurvey,
    ExpiryMetrics,
    LagRecorder,
    SyncControls,
    TenantCreator,
    TenantBackups,
    ...CONSOLE_PROVIDERS,
    ...QUERY_HANDLERS,
    ...COMMAND_HANDLERS,
    { provide: BrowserSessions, useExisting: ConsoleSessions },
  ],
  exports: [BrowserSessions],
})
export class OperatorModule {}
