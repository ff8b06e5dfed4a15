import type { MethodHolder } from './authentication-methods.js';
import type { GroupProfile, UserProfile } from './profiles.js';
import type { ScimUserProperties } from './scim.js';
import type { Stored } from './stored.js';

/** What users and contacts both have. All of it is personal data, which a purge blanks. */
export interface Person {
  readonly displayName?: string;
  readonly givenName?: string;
  readonly surname?: string;
  readonly mail?: string;
  readonly mailNickname?: string;
  readonly proxyAddresses?: readonly string[];
  readonly businessPhones?: readonly string[];
  readonly mobilePhone?: string;
  readonly jobTitle?: string;
  readonly department?: string;
  readonly companyName?: string;
  readonly officeLocation?: string;
  readonly streetAddress?: string;
  readonly city?: string;
  readonly state?: string;
  readonly postalCode?: string;
  readonly country?: string;
}

/** Present on objects that DirSync mirrors from an on-premises directory. */
export interface Synced {
  readonly onPremisesSyncEnabled?: boolean;
  readonly onPremisesImmutableId?: string;
  readonly onPremisesDistinguishedName?: string;
  readonly onPremisesSamAccountName?: string;
  readonly onPremisesLastSyncDateTime?: string;
}

export interface AssignedLicense {
  readonly skuId: string;
  readonly disabledPlans: readonly string[];
}

export interface User
  extends Stored<'user'>, Person, Synced, UserProfile, MethodHolder, ScimUserProperties {
  readonly accountEnabled: boolean;
  /** The tenant has disabled this synced user, and DirSync does not enable them. */
  readonly signInBlocked?: boolean;
  /** While the user is blocked, whether the source directory has them enabled. */
  readonly onPremisesAccountEnabled?: boolean;
  readonly userPrincipalName: string;
  readonly userType?: 'Member' | 'Guest';
  readonly otherMails?: readonly string[];
  readonly employeeId?: string;
  readonly employeeType?: string;
  readonly preferredLanguage?: string;
  readonly usageLocation?: string;
  readonly assignedLicenses?: readonly AssignedLicense[];
  readonly sealedPasswordHash?: string;
  readonly forceChangePasswordNextSignIn?: boolean;
  readonly lastPasswordChangeDateTime?: string;
  readonly signInSessionsValidFromDateTime: string;
  /** Changes whenever the user's sessions must end. A session is good while its copy matches. */
  readonly sessionStamp: string;
  /** Present while nothing but new passwords has changed `sessionStamp` from this value. */
  readonly stampBeforePassword?: string;
  /** Changes with the user's mail addresses, and so ends the reset links that were sent before. */
  readonly resetStamp?: string;
}

/** Changes whenever `sessionStamp` does, except for a new password. */
export function lastingStampOf(user: Pick<User, 'sessionStamp' | 'stampBeforePassword'>): string {
  return user.stampBeforePassword ?? user.sessionStamp;
}

export interface Contact extends Stored<'contact'>, Person, Synced {}

/** How far a new or changed rule has been applied to the users that the tenant had already. */
export interface RuleProgress {
  /** The members are checked first, and then all users. */
  readonly stage: 'removing' | 'adding' | 'done';
  /** The stage has reached this id. */
  readonly after?: string;
  /** How many objects the stage has checked. */
  readonly checked: number;
  readonly removed: number;
  readonly added: number;
  readonly time: string;
}

export interface DynamicMembership {
  readonly membershipRule?: string;
  readonly membershipRuleProcessingState?: 'On' | 'Paused';
  readonly ruleProgress?: RuleProgress;
}

export interface Group extends Stored<'group'>, Synced, GroupProfile, DynamicMembership {
  readonly displayName: string;
  readonly description?: string;
  readonly mail?: string;
  readonly mailEnabled: boolean;
  readonly mailNickname: string;
  readonly securityEnabled: boolean;
  readonly groupTypes?: readonly string[];
  readonly proxyAddresses?: readonly string[];
  readonly isAssignableToRole?: boolean;
  readonly visibility?: string;
  /** A SCIM client's own id for the group. */
  readonly scimExternalId?: string;
  /** A key of the client's choosing, which never changes once it is set. */
  readonly uniqueName?: string;
}

export interface DirectoryRole extends Stored<'directoryRole'> {
  readonly roleTemplateId: string;
  /** A caller has asked to activate it. Only a strict simulation cares, since all roles work. */
  readonly wasRequested?: true;
  readonly displayName: string;
  readonly description: string;
}
