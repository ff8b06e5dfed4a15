import { Module } from '@nestjs/common';
import { MethodUses } from '#sign-in';
import { CoreModule } from '../core/core.module.js';
import {
  RegisterHandler,
  UpdateRegistrationHandler,
} from './registrations/registration.commands.js';
import {
  AddFederatedCredentialHandler,
  RemoveFederatedCredentialHandler,
  UpdateFederatedCredentialHandler,
} from './applications/federated-credential.commands.js';
import { ChangeApplicationLogoHandler } from './applications/logo.commands.js';
import { AssignRoleHandler, UnassignRoleHandler } from './assignments/assignment.commands.js';
import { ActivityUpkeep } from './audit-logs/activity-upkeep.js';
import { ListProvisioningHandler } from './audit-logs/provisioning-list.js';
import { ListSignInsHandler } from './audit-logs/sign-in-list.js';
import { ListMethodsHandler } from './authentication-methods/method-list.js';
import {
  GiveAccessPassHandler,
  RemoveMethodHandler,
} from './authentication-methods/method.commands.js';
import { ChangeOwnMethodsHandler } from './authentication-methods/own-method.commands.js';
import { CONDITIONAL_ACCESS_HANDLERS } from './conditional-access/conditional-access.commands.js';
import { ChangeCredentialsHandler } from './registrations/credential.commands.js';
import { DeleteObjectHandler } from './deleted-items/deletion.commands.js';
import { DeletedItemExpiry } from './deleted-items/expiry.js';
import {
  DetachContactHandler,
  PutBackReferencesHandler,
} from './deleted-items/link-step.commands.js';
import { PurgeObjectHandler } from './deleted-items/purge.commands.js';
import { RestoreObjectHandler } from './deleted-items/restore.commands.js';
import { ApplySyncChangesHandler } from './dirsync/dirsync.commands.js';
import {
  AddDomainHandler,
  RemoveDomainHandler,
  UpdateDomainHandler,
  VerifyDomainHandler,
} from './domains/domain.commands.js';
import {
  FederateHandler,
  UnfederateHandler,
  UpdateFederationHandler,
} from './domains/federation.commands.js';
import { CreateGroupHandler, UpdateGroupHandler } from './groups/group.commands.js';
import { RuleWorker } from './groups/rule-worker.js';
import { ApplyRuleHandler } from './groups/rule.commands.js';
import {
  AssignLicensesHandler,
  CancelSkuHandler,
  SubscribeToSkuHandler,
} from './licenses/license.commands.js';
import { ChangeBrandingHandler } from './organization/branding.commands.js';
import { UpdateOrganizationHandler } from './organization/organization.commands.js';
import { GiveConsentHandler } from './permission-grants/consent.commands.js';
import { WithdrawConsentHandler } from './permission-grants/own-grants.js';
import {
  ChangeGrantHandler,
  CreateGrantHandler,
  RemoveGrantHandler,
} from './permission-grants/permission-grant.commands.js';
import { SetAuthorizationPolicyHandler } from './policies/authorization-policy.commands.js';
import {
  AddLinksHandler,
  RemoveLinksHandler,
  SetManagerHandler,
} from './references/reference.commands.js';
import { ActivateRoleHandler, AssignDirectoryRoleHandler } from './roles/role.commands.js';
import {
  CreateScimTokenHandler,
  RevokeScimTokenHandler,
} from './scim-tokens/scim-token.commands.js';
import { RollBackHandler } from './rollback/roll-back.command.js';
import { ReadProvisioningHandler } from './service-principals/provisioning.js';
import { SetUpSamlApplicationHandler } from './service-principals/saml-setup.commands.js';
import { AddSigningCertificateHandler } from './service-principals/signing-certificate.commands.js';
import { SYNCHRONIZATION_HANDLERS } from './synchronization/synchronization.commands.js';
import { SubscriptionSweep } from './subscriptions/subscription-sweep.js';
import { SUBSCRIPTION_HANDLERS } from './subscriptions/subscription.commands.js';
import { EndSessionHandler, ListSessionsHandler } from './users/sessions.js';
import { ResetOwnPasswordHandler } from './users/reset-password.command.js';
import {
  ChangeOwnPasswordHandler,
  CreateUserHandler,
  RevokeSignInSessionsHandler,
  UpdateUserHandler,
} from './users/user.commands.js';
import { CreateAtFirstSignInHandler } from './users/first-sign-in.commands.js';

/** Provides the handlers of the resources' commands and queries. */
@Module({
  imports: [CoreModule],
  providers: [
    ActivityUpkeep,
    DeletedItemExpiry,
    ...CONDITIONAL_ACCESS_HANDLERS,
    ...SYNCHRONIZATION_HANDLERS,
    ...SUBSCRIPTION_HANDLERS,
    SubscriptionSweep,
    MethodUses,
    ActivateRoleHandler,
    AssignDirectoryRoleHandler,
    AddDomainHandler,
    AddFederatedCredentialHandler,
    AddLinksHandler,
    ApplyRuleHandler,
    RuleWorker,
    ApplySyncChangesHandler,
    AssignLicensesHandler,
    AssignRoleHandler,
    CancelSkuHandler,
    ChangeApplicationLogoHandler,
    ChangeBrandingHandler,
    ChangeCredentialsHandler,
    AddSigningCertificateHandler,
    ChangeGrantHandler,
    ChangeOwnMethodsHandler,
    ChangeOwnPasswordHandler,
    ResetOwnPasswordHandler,
    CreateGrantHandler,
    CreateGroupHandler,
    CreateAtFirstSignInHandler,
    CreateScimTokenHandler,
    CreateUserHandler,
    DeleteObjectHandler,
    DetachContactHandler,
    EndSessionHandler,
    FederateHandler,
    GiveAccessPassHandler,
    GiveConsentHandler,
    WithdrawConsentHandler,
    ListMethodsHandler,
    ListSessionsHandler,
    ListProvisioningHandler,
    ListSignInsHandler,
    PurgeObjectHandler,
    PutBackReferencesHandler,
    ReadProvisioningHandler,
    RegisterHandler,
    RemoveDomainHandler,
    RemoveFederatedCredentialHandler,
    RemoveGrantHandler,
    RemoveLinksHandler,
    RemoveMethodHandler,
    RestoreObjectHandler,
    RevokeScimTokenHandler,
    RevokeSignInSessionsHandler,
    RollBackHandler,
    SetManagerHandler,
    SetAuthorizationPolicyHandler,
    SetUpSamlApplicationHandler,
    SubscribeToSkuHandler,
    UnassignRoleHandler,
    UnfederateHandler,
    UpdateDomainHandler,
    UpdateFederatedCredentialHandler,
    UpdateFederationHandler,
    UpdateGroupHandler,
    UpdateOrganizationHandler,
    UpdateRegistrationHandler,
    UpdateUserHandler,
    VerifyDomainHandler,
  ],
})
export class ResourcesModule {}
