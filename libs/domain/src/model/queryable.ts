import type { ObjectType } from './objects.js';

/** `string` and `guid` compare folded; `exact` compares as it is. Times are stored as UTC ISO. */
export type ScalarType = 'string' | 'exact' | 'guid' | 'boolean' | 'dateTime';

export type QueryableType =
  ScalarType | { readonly items: ScalarType | Readonly<Record<string, ScalarType>> };

export type Queryable = Readonly<Record<string, QueryableType>>;

const strings = { items: 'string' } as const;

const identity = { id: 'guid', displayName: 'string', createdDateTime: 'dateTime' } as const;
const restorable = { ...identity, deletedDateTime: 'dateTime' } as const;

const mailbox = {
  mail: 'string',
  mailNickname: 'string',
  proxyAddresses: strings,
  onPremisesSyncEnabled: 'boolean',
  onPremisesImmutableId: 'exact',
  onPremisesSamAccountName: 'string',
} as const;

const person = {
  ...mailbox,
  givenName: 'string',
  surname: 'string',
  jobTitle: 'string',
  department: 'string',
  companyName: 'string',
} as const;

/** Only SCIM's filters reach these, because Graph has no such properties. */
export const SCIM_QUERYABLE = {
  scimExternalId: 'exact',
  scimUserName: 'string',
  scimEmails: strings,
} as const;

const registration = {
  ...restorable,
  appId: 'guid',
  description: 'string',
  tags: strings,
  servicePrincipalNames: strings,
  replyUrls: strings,
} as const;

/** The stored properties that a query may name. A name has the same type wherever it appears. */
export const QUERYABLE = {
  user: {
    ...restorable,
    ...person,
    accountEnabled: 'boolean',
    signInBlocked: 'boolean',
    userPrincipalName: 'string',
    userType: 'string',
    otherMails: strings,
    businessPhones: strings,
    mobilePhone: 'string',
    officeLocation: 'string',
    streetAddress: 'string',
    city: 'string',
    state: 'string',
    postalCode: 'string',
    country: 'string',
    employeeId: 'string',
    employeeType: 'string',
    preferredLanguage: 'string',
    usageLocation: 'string',
    ageGroup: 'string',
    consentProvidedForMinor: 'string',
    employeeHireDate: 'dateTime',
    employeeLeaveDateTime: 'dateTime',
    faxNumber: 'string',
    isResourceAccount: 'boolean',
    showInAddressList: 'boolean',
    ...SCIM_QUERYABLE,
    assignedLicenses: { items: { skuId: 'guid' } },
  },
  contact: { ...identity, ...person },
  group: {
    ...restorable,
    ...mailbox,
    description: 'string',
    mailEnabled: 'boolean',
    securityEnabled: 'boolean',
    isAssignableToRole: 'boolean',
    groupTypes: strings,
    membershipRuleProcessingState: 'string',
    uniqueName: 'string',
    classification: 'string',
    scimExternalId: SCIM_QUERYABLE.scimExternalId,
    preferredLanguage: 'string',
    resourceProvisioningOptions: strings,
  },
  directoryRole: { id: 'guid', displayName: 'string', roleTemplateId: 'guid' },
  application: { ...registration, signInAudience: 'string', uniqueName: 'string' },
  servicePrincipal: {
    ...registration,
    accountEnabled: 'boolean',
    appRoleAssignmentRequired: 'boolean',
    servicePrincipalType: 'string',
    appOwnerOrganizationId: 'guid',
    preferredTokenSigningKeyThumbprint: 'string',
  },
  synchronizationTarget: { id: 'guid' },
  synchronizationJob: { id: 'guid' },
  appRoleAssignment: { id: 'guid', resourceId: 'guid', principalId: 'guid', appRoleId: 'guid' },
  oauth2PermissionGrant: {
    id: 'guid',
    clientId: 'guid',
    resourceId: 'guid',
    principalId: 'guid',
    consentType: 'string',
    privilegedClientId: 'guid',
  },
  conditionalAccessPolicy: { id: 'guid' },
  namedLocation: { id: 'guid' },
  subscription: {},
  organization: { id: 'guid' },
  domain: { id: 'string', isVerified: 'boolean', isDefault: 'boolean', isInitial: 'boolean' },
  subscribedSku: { id: 'string', skuId: 'guid', skuPartNumber: 'string' },
  image: {},
  scimToken: { id: 'guid', isRevoked: 'boolean' },
  tenant: { ...identity, domain: 'string' },
  holding: { tenantId: 'guid', standAloneAppId: 'guid' },
  signingKey: {},
  operatorToken: {},
} as const satisfies Record<ObjectType, Queryable>;

/** The properties that a query may order by, where its types have them. */
export const ORDERABLE = [
  'displayName',
  'userPrincipalName',
  'createdDateTime',
  'deletedDateTime',
] as const;
