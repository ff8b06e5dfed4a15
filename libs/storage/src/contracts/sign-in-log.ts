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

export const ACTIVITY_KINDS = ['interactive', 'nonInteractive', 'successful'] as const;

/** A user's latest sign-in of one kind. The first two kinds count failures too. */
export interface SignInActivity {
  readonly tenantId: string;
  readonly userId: string;
  readonly kind: (typeof ACTIVITY_KINDS)[number];
  readonly at: number;
  readonly traceId: string;
}

/** Recent sign-ins, which expire, and each user's latest, which don't. Neither is in the event log. */
export abstract class SignInLog {
  abstract append(records: readonly SignInRecord[]): Promise<void>;
  /** Newest first unless the range says otherwise, and without those that have expired. */
  abstract recent(tenantId: string, range: SignInRange): Promise<SignInRecord[]>;

  /** Keeps the latest of each user and kind, and begins the tenants' activity if it has not begun. */
  abstract noteActivity(activity: readonly SignInActivity[]): Promise<void>;
  abstract activityOf(tenantId: string, userIds: readonly string[]): Promise<SignInActivity[]>;
  /**
   * Returns the time since which the tenant's activity has been kept, which is now if it was not.
   * It is stored with the activity, so a store that is lost claims to know nothing of earlier times.
   */
  abstract beginActivity(tenantId: string): Promise<number>;

  /** Removes a user's activity, and the addresses from their records. */
  abstract forgetUser(tenantId: string, userId: string): Promise<void>;
  /** Removes all of a tenant's activity. Its records are left to expire. */
  abstract forgetTenant(tenantId: string): Promise<void>;
}
