// The parts of the APIs' answers that the console reads.

export interface Collection<Item> {
  readonly value: readonly Item[];
  readonly '@odata.nextLink'?: string;
  readonly '@odata.count'?: number;
}

export interface Named {
  readonly '@odata.type'?: string;
  readonly id: string;
  readonly displayName: string | null;
  readonly userPrincipalName?: string;
  readonly appId?: string;
}

export interface Tenant extends Named {
  readonly domain: string;
  readonly syncDelay: string | null;
  readonly createdDateTime: string;
}

export interface Organization extends Named {
  readonly verifiedDomains: readonly { readonly name: string; readonly isDefault: boolean }[];
}

export interface Credential {
  readonly keyId: string;
  readonly displayName: string | null;
  /** Absent on a client secret. */
  readonly type?: 'Symmetric' | 'AsymmetricX509Cert';
  readonly hint?: string;
  readonly startDateTime: string;
  readonly endDateTime: string;
}

/** What applications and service principals both have. */
export interface Registration extends Named {
  readonly appId: string;
  readonly description: string | null;
  readonly createdDateTime: string;
  readonly signInAudience: string | null;
  readonly passwordCredentials: readonly Credential[];
  readonly keyCredentials: readonly Credential[];
}

export interface AppRole {
  readonly id: string;
  readonly displayName: string;
  readonly isEnabled: boolean;
}

export interface Principal extends Registration {
  readonly accountEnabled: boolean;
  readonly appRoleAssignmentRequired: boolean;
  readonly servicePrincipalType: 'Application' | 'Legacy';
  readonly appDisplayName: string | null;
  readonly appOwnerOrganizationId: string | null;
  readonly servicePrincipalNames: readonly string[];
  readonly replyUrls: readonly string[];
  readonly appRoles: readonly AppRole[];
}

export interface Application extends Registration {
  readonly identifierUris: readonly string[];
  readonly web: { readonly redirectUris: readonly string[] };
}

export interface Assignment {
  readonly id: string;
  readonly appRoleId: string;
  readonly principalId: string;
  readonly principalType: 'User' | 'Group' | 'ServicePrincipal';
  readonly principalDisplayName: string | null;
  readonly resourceId: string;
  readonly resourceDisplayName: string | null;
  readonly createdDateTime: string;
}

export interface Provisioning {
  readonly state: 'pending' | 'live';
  readonly realm: string;
  readonly metadataUrl: string;
}

export interface Change {
  readonly position: number | null;
  readonly type: string;
  readonly stage: 'stored' | 'published' | 'received' | 'live';
  readonly delayed: boolean;
  readonly held: boolean;
  readonly storedAt: string;
  readonly publishedAt: string | null;
  readonly receivedAt: string | null;
  readonly dueAt: string | null;
  readonly liveAt: string | null;
}

export interface SigningKey {
  readonly kid: string;
  readonly thumbprint: string;
  readonly state: 'staged' | 'active' | 'previous';
  readonly notAfter: string;
}

export interface SignIn {
  readonly id: string;
  readonly createdDateTime: string;
  readonly protocol: string;
  readonly outcome: 'success' | 'failure';
  readonly code: string | null;
  readonly traceId: string;
  readonly userId: string | null;
  readonly userPrincipalName: string | null;
  readonly appId: string | null;
  readonly appDisplayName: string | null;
  readonly servicePrincipalId: string | null;
}

export type SyncState = 'current' | 'provisioning' | 'paused' | 'lagging' | 'parked';

export interface Lag {
  readonly state: SyncState;
  readonly pending: number;
  readonly scheduled: number;
  readonly overdue: number;
  readonly oldestPendingSeconds: number;
}

export interface LogLag extends Lag {
  readonly tenantId: string;
  readonly head: number;
  readonly published: number;
  readonly received: number;
  readonly applied: number;
  readonly paused: boolean;
  readonly rebuilding: boolean;
  readonly parked: {
    readonly since: string;
    readonly position: number;
    readonly error: string;
    readonly attempts: number;
    readonly retryAt: string;
  } | null;
}

export interface Waiting {
  readonly position: number;
  readonly type: string;
  readonly objectId: string;
  readonly objectType: string;
  readonly displayName: string | null;
  readonly storedAt: string;
  readonly receivedAt: string | null;
  readonly dueAt: string;
  readonly held: boolean;
}

export interface LogStatus extends LogLag {
  readonly now: string;
  readonly workerSeenAt: string | null;
  readonly syncDelay: string;
  readonly waiting: readonly Waiting[];
}

export interface TenantLag extends LogLag {
  readonly displayName: string | null;
  readonly domain: string | null;
}

export interface OverallStatus extends Lag {
  readonly now: string;
  readonly mode: 'embedded' | 'cluster';
  readonly syncDelay: string;
  readonly stored: number;
  readonly relayBacklog: number;
  readonly tenantCount: number;
  readonly parkedTenants: number;
  readonly tenants: readonly TenantLag[];
  readonly workers: readonly { readonly id: string; readonly lastSeenAt: string }[];
  readonly partitions: readonly { readonly partition: number; readonly lag: number }[] | null;
  readonly rejectedMessages: readonly {
    readonly at: string;
    readonly partition: number;
    readonly offset: string;
    readonly reason: string;
  }[];
}
