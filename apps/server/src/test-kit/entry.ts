import type { Simulation } from '#domain';

/** An entry also takes the writable properties of its Graph resource, which the server checks. */
interface ObjectEntry {
  readonly id?: string;
  readonly displayName?: string;
  readonly [property: string]: unknown;
}

export interface UserEntry extends ObjectEntry {
  /** A name with no domain gets the tenant's. */
  readonly userPrincipalName: string;
  readonly password?: string;
  readonly roles?: readonly string[];
}

export interface GroupEntry extends ObjectEntry {
  readonly displayName: string;
  readonly members?: readonly string[];
  readonly roles?: readonly string[];
}

interface RegistrationEntry extends ObjectEntry {
  readonly appId?: string;
  readonly passwordCredentials?: readonly {
    readonly displayName?: string;
    readonly keyId?: string;
    readonly secretText?: string;
    readonly startDateTime?: string;
    readonly endDateTime?: string;
  }[];
}

export interface ApplicationEntry extends RegistrationEntry {
  readonly displayName: string;
}

export interface ServicePrincipalEntry extends RegistrationEntry {
  readonly permissions?: readonly string[];
  readonly assignments?: readonly (string | { readonly to: string; readonly role?: string })[];
  readonly roles?: readonly string[];
}

/** One of the `tenants` of a file for `tenantry apply`. */
export interface TenantEntry extends ObjectEntry {
  /** One is made up if none is given. */
  readonly domain?: string;
  readonly domains?: readonly string[];
  readonly syncDelay?: string;
  readonly simulate?: Simulation;
  readonly userConsent?: boolean;
  readonly passwordReset?: boolean;
  readonly users?: readonly UserEntry[];
  readonly groups?: readonly GroupEntry[];
  readonly applications?: readonly ApplicationEntry[];
  readonly servicePrincipals?: readonly ServicePrincipalEntry[];
}
