import type { Command } from 'commander';
import { addAccess } from './access/command.js';
import { addApplication } from './applications/app-command.js';
import { addServicePrincipal } from './applications/sp-command.js';
import { addApply } from './apply/command.js';
import { addAudit } from './audit/audit-command.js';
import { addExpiring } from './audit/expiring-command.js';
import { addInactive } from './audit/inactive-command.js';
import { addExport } from './apply/export-command.js';
import { addBackup } from './backup/command.js';
import { addCompact } from './backup/compact-command.js';
import { addBranding } from './branding/command.js';
import { addCluster } from './cluster/command.js';
import { addCmdlets } from './cmdlets/command.js';
import { addLocation } from './conditional-access/location-command.js';
import { addPolicy } from './conditional-access/policy-command.js';
import { addSecurityDefaults } from './conditional-access/security-defaults-command.js';
import { addSignIns } from './conditional-access/sign-ins-command.js';
import { addConsent } from './consents/command.js';
import { addPassword } from './passwords/command.js';
import { addDeleted } from './deleted-items/command.js';
import { addDelivery } from './delivery/command.js';
import { addDemo } from './demo/command.js';
import { addDirSync } from './dirsync/command.js';
import { addDomain } from './domains/command.js';
import { addEvents } from './events/command.js';
import { addFederationCheck } from './federation-check/command.js';
import { addGroup } from './groups/command.js';
import { addDiff } from './history/diff-command.js';
import { addRollback } from './history/rollback-command.js';
import { addKey } from './keys/command.js';
import { addReplaceMasterKey } from './backup/master-key-command.js';
import { addOperatorToken } from './operators/command.js';
import { addRole } from './roles/command.js';
import { addProvisioning } from './provisioning/command.js';
import { addScim } from './scim/command.js';
import { addServe } from './serve/command.js';
import { addSubscription } from './subscriptions/command.js';
import { addSync } from './sync/command.js';
import { addTenant } from './tenants/command.js';
import { addUser } from './users/command.js';

/**
 * Every command, in the order of `--help`. All of these modules load at each start, so an action
 * imports what is heavy (Nest, stores, XML, LDAP) only when it runs.
 */
export const COMMANDS: readonly ((program: Command) => void)[] = [
  addServe,
  addDemo,
  addCluster,
  addDirSync,
  addBackup,
  addReplaceMasterKey,
  addCompact,
  addTenant,
  addBranding,
  addUser,
  addGroup,
  addRole,
  addDomain,
  addFederationCheck,
  addApplication,
  addServicePrincipal,
  addAccess,
  addConsent,
  addProvisioning,
  addScim,
  addPassword,
  addSecurityDefaults,
  addPolicy,
  addLocation,
  addSubscription,
  addDeleted,
  addApply,
  addExport,
  addSync,
  addDelivery,
  addKey,
  addEvents,
  addDiff,
  addRollback,
  addSignIns,
  addAudit,
  addInactive,
  addExpiring,
  addOperatorToken,
  addCmdlets,
];
