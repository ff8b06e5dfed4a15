// What Entra can filter and order by, among the properties that Tenantry can. Names are Graph's.
import type { ObjectType } from '#domain';

export interface Index {
  /** No query may filter by these. */
  readonly unindexed?: readonly string[];
  /** Only an advanced query may filter by these. */
  readonly advancedFilters?: readonly string[];
  /** `startswith` does not work on these. */
  readonly wholeValues?: readonly string[];
  /** These cannot be compared with null. */
  readonly neverNull?: readonly string[];
  /** Any query may order by these. */
  readonly plainOrders?: readonly string[];
}

/** Only these types have advanced queries. */
export const INDEXES: Partial<Record<ObjectType, Index>> = {
  user: {
    unindexed: ['signInBlocked'],
    advancedFilters: [
      'businessPhones',
      'companyName',
      'deletedDateTime',
      'employeeHireDate',
      'employeeLeaveDateTime',
      'employeeType',
      'faxNumber',
      'mobilePhone',
      'officeLocation',
      'onPremisesSamAccountName',
      'postalCode',
      'preferredLanguage',
      'showInAddressList',
      'streetAddress',
    ],
    wholeValues: [
      'ageGroup',
      'consentProvidedForMinor',
      'employeeId',
      'employeeType',
      'onPremisesImmutableId',
      'userType',
    ],
    neverNull: [
      'accountEnabled',
      'ageGroup',
      'consentProvidedForMinor',
      'employeeHireDate',
      'employeeType',
      'isResourceAccount',
      'onPremisesSamAccountName',
      'showInAddressList',
      'userPrincipalName',
    ],
    plainOrders: ['displayName', 'userPrincipalName'],
  },
  group: {
    unindexed: ['onPremisesImmutableId'],
    advancedFilters: [
      'createdDateTime',
      'deletedDateTime',
      'description',
      'onPremisesSamAccountName',
      'preferredLanguage',
    ],
    wholeValues: ['groupTypes', 'resourceProvisioningOptions'],
    neverNull: [
      'classification',
      'isAssignableToRole',
      'mailEnabled',
      'onPremisesSamAccountName',
      'securityEnabled',
      'uniqueName',
    ],
    plainOrders: ['displayName'],
  },
  contact: {
    unindexed: ['createdDateTime', 'onPremisesImmutableId', 'onPremisesSamAccountName'],
    advancedFilters: ['companyName'],
  },
  application: {
    advancedFilters: ['deletedDateTime', 'description'],
    wholeValues: ['signInAudience'],
    neverNull: ['appId', 'signInAudience', 'uniqueName'],
  },
  servicePrincipal: {
    unindexed: ['createdDateTime', 'replyUrls'],
    advancedFilters: [
      'appOwnerOrganizationId',
      'appRoleAssignmentRequired',
      'deletedDateTime',
      'description',
    ],
    wholeValues: ['servicePrincipalType'],
    neverNull: [
      'accountEnabled',
      'appId',
      'appOwnerOrganizationId',
      'appRoleAssignmentRequired',
      'servicePrincipalType',
    ],
  },
};

export const HAVE_SUFFIX_INDEX = ['mail', 'otherMails', 'userPrincipalName', 'proxyAddresses'];

/** These lists take only `eq` and `in`, on these properties, even in an advanced query. */
export const EQUALITY_ONLY: Readonly<Partial<Record<string, readonly string[]>>> = {
  appRoleAssignment: ['id', 'resourceId'],
  directoryRole: ['id', 'displayName', 'roleTemplateId'],
  domain: [],
  oauth2PermissionGrant: ['id', 'clientId', 'consentType', 'principalId', 'resourceId'],
  subscribedSku: [],
  roleAssignments: ['principalId', 'roleDefinitionId', 'directoryScopeId', 'appScopeId'],
  roleDefinitions: ['id', 'displayName', 'isBuiltIn', 'templateId'],
};
