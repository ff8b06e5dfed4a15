import { USER_CONSENT_POLICY } from '#domain';
import { described, flag, list, notNull, oneOf } from '../input/fields.js';
import { constant, neutral } from '../input/inert.js';
import { filled, partial } from '../input/shapes.js';
import { schema } from '../json-schema.js';

const { string, boolean, guid, time } = schema;

/** Microsoft's id for the access that it calls restricted. */
const RESTRICTED_GUEST = '2af84b1e-32c8-42b7-82bc-daa82404023b';

const MEMBERS_RIGHTS = "setting for members' own rights";

export const USER_ROLE_PERMISSIONS = {
  permissionGrantPoliciesAssigned: list(oneOf(USER_CONSENT_POLICY), 1),
  allowedToCreateApps: neutral(boolean, false, MEMBERS_RIGHTS),
  allowedToCreateSecurityGroups: neutral(boolean, false, MEMBERS_RIGHTS),
  allowedToCreateTenants: neutral(boolean, false, MEMBERS_RIGHTS),
  allowedToReadBitlockerKeysForOwnedDevice: neutral(boolean, false, 'devices'),
  allowedToReadOtherUsers: neutral(boolean, true, MEMBERS_RIGHTS),
};

const defaultUserRolePermissions = {
  ...notNull(partial(USER_ROLE_PERMISSIONS)),
  show: (stored: unknown) => filled(USER_ROLE_PERMISSIONS, stored),
};

export const AUTHORIZATION_POLICY_PROPERTIES = {
  id: notNull(described(string)),
  displayName: notNull(described(string)),
  defaultUserRolePermissions,
  allowedToSignUpEmailBasedSubscriptions: neutral(boolean, false, 'self-service sign-up'),
  allowedToUseSSPR: flag,
  allowEmailVerifiedUsersToJoinOrganization: neutral(boolean, false, 'self-service sign-up'),
  allowInvitesFrom: neutral(schema.choice('none'), 'none', 'invitations'),
  allowUserConsentForRiskyApps: neutral(boolean, null, "measure of an application's risk"),
  blockMsolPowerShell: neutral(boolean, false, 'MSOnline service'),
  guestUserRoleId: neutral(guid, RESTRICTED_GUEST, "setting for guests' rights"),
  deletedDateTime: constant(time),
  description: constant(string),
};
