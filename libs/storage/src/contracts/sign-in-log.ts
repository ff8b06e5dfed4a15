import type { AppliedPolicy } from '#domain';

/** One attempt to get a token. It names users by id only, so a purge leaves no name here. */
export interface SignInRecord {
  /** Unique, and the tie-break between records of one millisecond. */
  readonly id: string;
  readonly tenantId: string;
  readonly at: number;
  readonly protocol:
    | 'password'
    | 'second_factor'
    | 'passkey'
    | 'upstream'
    | 'account'
    | 'wsfed'
    | 'saml'
    | 'client_credentials'
    | 'jwt_bearer'
    | 'oidc'
    | 'authorization_code'
    | 'refresh_token'
    | 'device_code'
    | 'password_grant'
    | 'on_behalf_of';
  readonly outcome: 'success' | 'failure';
  /** Such as `ACS50011`. */
  readonly code?: string;
  readonly traceId: string;
  readonly userId?: string;
  readonly appId?: string;
  /** The client's address. Records of format 1 have none. */
  readonly ipAddress?: string;
  /** How the user had signed in, such as `password` and `totp`. */
  readonly methods?: readonly string[];
  /** What conditional access made of it, failures first. */
  readonly policies?: readonly AppliedPolicy[];
  readonly expiresAt: number;
}

export interface SignInRange {
  /** Exclusive bounds, by time and then by id. */
  readonly before?: Pick<SignInRecord, 'at' | 'id'>;
  readonly after?: Pick<SignInRecord, 'at' | 'id'>;
  readonly oldestFirst?: boolean;
  readonly outcome?: SignInRecord['outcome'];
  readonly appId?: string;
  readonly userId?: string;
  readonly limit: number;
}

/** Recent sign-ins. They expire, and are no part of the event log. */
export abstract class SignInLog {
  abstract append(records: readonly SignInRecord[]): Promise<void>;
  /** Newest first unless the range says otherwise, and without those that have expired. */
  abstract recent(tenantId: string, range: SignInRange): Promise<SignInRecord[]>;
}
