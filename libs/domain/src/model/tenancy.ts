import type { Branding } from './branding.js';
import type { Federation } from './federation.js';
import type { Stored } from './stored.js';

/** The log of what belongs to no tenant. Every other log is named by its tenant's id. */
export const SYSTEM_LOG = 'system';

/** How a tenant's directory API imitates Entra ID's strictness, stale reads, throttling and errors. */
export interface Simulation {
  readonly strict?: boolean;
  /** A duration, such as `5s`. */
  readonly readLag?: string;
  /** This and `errors` are shares of all calls, from 0 to 1. */
  readonly throttle?: number;
  readonly errors?: number;
  readonly seed?: number;
}

/** A tenant's own record of itself; its id is the tenant's. */
export interface Organization extends Stored<'organization'> {
  readonly displayName: string;
  readonly syncDelay?: string;
  /** Each setting has a new id, under which calls are counted from one again. */
  readonly simulation?: Simulation & { readonly id: string };
  /** Only administrators may consent to applications. */
  readonly userConsentDisabled?: boolean;
  readonly securityDefaultsEnabled?: boolean;
  /** Users may reset a forgotten password with a link that is sent by mail. */
  readonly passwordResetEnabled?: boolean;
  /** Changes whenever resets are turned off, so that turning them on again revives no link. */
  readonly resetStamp?: string;
  readonly preferredLanguage?: string;
  readonly street?: string;
  readonly city?: string;
  readonly state?: string;
  readonly postalCode?: string;
  readonly businessPhones?: readonly string[];
  readonly technicalNotificationMails?: readonly string[];
  readonly marketingNotificationEmails?: readonly string[];
  readonly securityComplianceNotificationMails?: readonly string[];
  readonly securityComplianceNotificationPhones?: readonly string[];
  readonly country?: string;
  readonly countryLetterCode?: string;
  readonly defaultUsageLocation?: string;
  readonly privacyProfile?: { readonly contactEmail?: string; readonly statementUrl?: string };
  readonly branding?: Branding;
}

/** What is stored of a domain only to be read back. */
export interface DomainProfile {
  readonly passwordNotificationWindowInDays?: number;
  readonly supportedServices?: readonly string[];
}

/** Its id is the domain name in lower case. */
export interface Domain extends Stored<'domain'>, DomainProfile {
  readonly isVerified: boolean;
  readonly isDefault: boolean;
  readonly isInitial: boolean;
  readonly verificationToken: string;
  /** Only a root domain has this, and its subdomains follow it (see `federationOf`). */
  readonly federation?: Federation;
}

export interface ServicePlan {
  readonly servicePlanId: string;
  readonly servicePlanName: string;
}

/** Its id is `<tenant id>_<skuId>`, as in Graph. */
export interface SubscribedSku extends Stored<'subscribedSku'> {
  readonly skuId: string;
  readonly skuPartNumber: string;
  readonly seats: number;
  readonly consumedUnits: number;
  readonly servicePlans: readonly ServicePlan[];
}

/** The system log's record of a tenant. */
export interface Tenant extends Stored<'tenant'> {
  readonly displayName: string;
  readonly domain: string;
  readonly syncDelay?: string;
  readonly simulate?: Simulation;
}

/**
 * A record in the system log of which tenant has a name that is unique across tenants: a domain, a
 * realm or an appId. Its stored `objectType` is `holding`.
 */
export interface GlobalNameClaim extends Stored<'holding'> {
  /** Absent on an `appId` claim that marks the appId as stand-alone for good. */
  readonly tenantId?: string;
  /** Only a `standAlone` claim has it, so that those of all tenants can be found. */
  readonly standAloneAppId?: string;
}

export const KEY_USES = ['sts', 'login'] as const;

/** A key that the STS or login signs with. It is in the system log, under its key id. */
export interface SigningKey extends Stored<'signingKey'> {
  readonly use: (typeof KEY_USES)[number];
  /** A key is published in every state, but signs only while it is `active`. */
  readonly state: 'staged' | 'active' | 'previous';
  readonly stateChangedDateTime: string;
  /** DER in base64. */
  readonly certificate: string;
  readonly notAfter: string;
  readonly sealedPrivateKey: string;
}
