import { described, flag, list, notNull, text } from '../input/fields.js';
import { shownReplyUrl, webUrl } from '../input/formats.js';
import { schema } from '../json-schema.js';
import { PermissionScopeResponse } from './api-settings.js';
import { PRINCIPAL_DETAILS } from './registration-details.js';
import { realmNames, REGISTRATION } from './registration.js';
import { PRINCIPAL_SAML_SETTINGS } from './saml-settings.js';
import { tokenPolicy } from './token-policy.js';

const string = described(schema.string);

export const SERVICE_PRINCIPAL_PROPERTIES = {
  ...REGISTRATION,
  displayName: notNull(text(256)),
  accountEnabled: notNull(flag),
  appRoleAssignmentRequired: notNull(flag),
  servicePrincipalNames: realmNames,
  replyUrls: list(shownReplyUrl, 256),
  homepage: webUrl,
  logoutUrl: webUrl,
  tokenPolicy,
  ...PRINCIPAL_SAML_SETTINGS,
  ...PRINCIPAL_DETAILS,
  appDisplayName: string,
  appOwnerOrganizationId: string,
  oauth2PermissionScopes: described(schema.array(PermissionScopeResponse)),
  servicePrincipalType: notNull(described(schema.choice('Application', 'Legacy'))),
  signInAudience: string,
};
