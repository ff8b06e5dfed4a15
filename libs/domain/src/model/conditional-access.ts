import type { Stored } from './stored.js';

export const POLICY_STATES = ['enabled', 'disabled', 'enabledForReportingButNotEnforced'] as const;
export type PolicyState = (typeof POLICY_STATES)[number];

export const CLIENT_APP_TYPES = ['all', 'browser', 'mobileAppsAndDesktopClients', 'other'] as const;
export type ClientAppType = (typeof CLIENT_APP_TYPES)[number];

/** The one user action: adding, replacing or removing one of one's own methods. */
export const REGISTER_SECURITY_INFO = 'urn:user:registersecurityinfo';

/** Graph's id for security defaults, under which sign-in records name them too. */
export const SECURITY_DEFAULTS_ID = '00000000-0000-0000-0000-000000000005';

export const MOST_POLICIES = 195;
export const MOST_NAMED_LOCATIONS = 195;
/** This limit is on all of one policy's lists together. */
export const MOST_POLICY_ENTRIES = 500;
export const MOST_LOCATION_RANGES = 2000;
/** This limit is on all of one tenant's locations together. */
export const MOST_TENANT_RANGES = 5000;

type Entries = readonly string[];

export interface UserConditions {
  /** Ids, `All`, `None` or `GuestsOrExternalUsers`. */
  readonly includeUsers: Entries;
  readonly excludeUsers: Entries;
  readonly includeGroups: Entries;
  readonly excludeGroups: Entries;
  /** Roles are named by their template ids. */
  readonly includeRoles: Entries;
  readonly excludeRoles: Entries;
}

export interface ApplicationConditions {
  /** AppIds, `All` or `None`. */
  readonly includeApplications: Entries;
  readonly excludeApplications: Entries;
  readonly includeUserActions: Entries;
}

export interface LocationConditions {
  /** Ids of named locations, `All` or `AllTrusted`. */
  readonly includeLocations: Entries;
  readonly excludeLocations: Entries;
}

export interface PolicyConditions {
  readonly users: UserConditions;
  readonly applications: ApplicationConditions;
  readonly clientAppTypes: readonly ClientAppType[];
  readonly locations?: LocationConditions;
}

export interface GrantControls {
  readonly operator: 'AND' | 'OR';
  readonly builtInControls: readonly ('mfa' | 'block')[];
}

export type SignInFrequency =
  | { readonly frequencyInterval: 'everyTime' }
  | {
      readonly frequencyInterval: 'timeBased';
      readonly value: number;
      readonly type: 'hours' | 'days';
    };

export interface ConditionalAccessPolicy extends Stored<'conditionalAccessPolicy'> {
  readonly displayName: string;
  readonly description?: string;
  readonly state: PolicyState;
  readonly conditions: PolicyConditions;
  readonly grantControls?: GrantControls;
  /** The only session control. One that is turned off is not stored. */
  readonly signInFrequency?: SignInFrequency;
  readonly modifiedDateTime?: string;
}

export interface NamedLocation extends Stored<'namedLocation'> {
  readonly displayName: string;
  readonly isTrusted: boolean;
  /** In CIDR notation, spelled as they were given. */
  readonly ipRanges: readonly string[];
  readonly modifiedDateTime?: string;
}

/** All of a tenant's conditional access. */
export interface AccessRules {
  readonly policies: readonly ConditionalAccessPolicy[];
  readonly locations: readonly NamedLocation[];
  readonly hasSecurityDefaults: boolean;
}

/** What became of one policy in one sign-in, in Graph's words. */
export const POLICY_RESULTS = [
  'failure',
  'success',
  'reportOnlyFailure',
  'reportOnlyInterrupted',
  'reportOnlySuccess',
  'reportOnlyNotApplied',
] as const;

export interface AppliedPolicy {
  readonly id: string;
  readonly result: (typeof POLICY_RESULTS)[number];
}

/** Where Graph serves each part, under its version. */
export const ACCESS_PATHS = {
  policies: 'identity/conditionalAccess/policies',
  locations: 'identity/conditionalAccess/namedLocations',
  whatIf: 'identity/conditionalAccess/evaluate',
  securityDefaults: 'policies/identitySecurityDefaultsEnforcementPolicy',
} as const;
