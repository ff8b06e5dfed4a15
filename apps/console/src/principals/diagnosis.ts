import type {
  AnyCredentialResponse,
  ApplicationResponse,
  LogStatusResponse,
  ProvisioningResponse,
  ServicePrincipalResponse,
  TimelineEntryResponse,
} from '#schema';
import { GRACE_MS, isWorkerSilent } from '../sync/samples.js';

export interface Evidence {
  readonly principal: ServicePrincipalResponse;
  readonly application?: ApplicationResponse;
  readonly provisioning: ProvisioningResponse;
  /** The newest change comes first. */
  readonly changes: readonly TimelineEntryResponse[];
  readonly sync: Pick<LogStatusResponse, 'parked' | 'workerSeenAt'>;
  /**
   * The credentials of the principal and of its application. They are unknown if the application is
   * another tenant's.
   */
  readonly credentials: readonly AnyCredentialResponse[] | undefined;
  readonly hasFederatedCredentials: boolean;
  /** Its application may use the grants that need neither a reply URL nor a credential. */
  readonly isPublicClient: boolean;
  readonly hasAssignments: boolean;
  readonly now: number;
}

export type Finding =
  | { readonly kind: 'disabled' | 'orphaned' | 'parked' | 'noReplyUrl' | 'clientOnly' }
  | {
      readonly kind: 'deviceOnly' | 'apiOnly' | 'noSigningKey' | 'noEncryptionKey' | 'noRequestKey';
    }
  | { readonly kind: 'nobodyAssigned' | 'credentialsExpired' | 'realmWaiting' | 'silent' }
  | {
      readonly kind: 'waiting' | 'held' | 'overdue';
      /** The STS does not know the principal at all until the changes apply. */
      readonly isNew: boolean;
      readonly count: number;
      readonly dueAt: string;
    };

function pendingFinding({ changes, provisioning, sync, now }: Evidence): Finding | undefined {
  if (sync.parked) return { kind: 'parked' };
  const pending = changes.filter(({ stage }) => stage !== 'live');
  if (pending.length === 0) {
    if (isWorkerSilent(sync.workerSeenAt, now)) return { kind: 'silent' };
    return provisioning.state === 'pending' ? { kind: 'realmWaiting' } : undefined;
  }
  const dueAt = pending.reduce((last, each) => {
    const due = each.dueAt ?? each.storedAt;
    return due > last ? due : last;
  }, '');
  // A change that no worker has received is late, however far off its due time is.
  const isLate = (change: TimelineEntryResponse): boolean => {
    if (change.stage !== 'received') return Date.parse(change.storedAt) < now - GRACE_MS;
    return !change.held && Date.parse(change.dueAt ?? change.storedAt) < now - GRACE_MS;
  };
  const onTime = pending.some(({ held }) => held) ? 'held' : 'waiting';
  return {
    kind: pending.some(isLate) ? 'overdue' : onTime,
    isNew: pending.some(({ type }) => /(Created|Restored|Enabled)$/.test(type)),
    count: pending.length,
    dueAt,
  };
}

function withoutReplyUrl({ principal, isPublicClient }: Evidence, isClient: boolean): Finding {
  if (isPublicClient) return { kind: 'deviceOnly' };
  if (principal.oauth2PermissionScopes.some(({ isEnabled }) => isEnabled))
    return { kind: 'apiOnly' };
  return { kind: isClient ? 'clientOnly' : 'noReplyUrl' };
}

/** SAML stops without any of the certificates that its settings call for. */
function samlFindings(
  { principal, application }: Evidence,
  isUsable: (key: AnyCredentialResponse) => boolean,
): (Finding | false)[] {
  const thumbprint = principal.preferredTokenSigningKeyThumbprint;
  if (principal.preferredSingleSignOnMode !== 'saml' && !thumbprint) return [];
  const has = (
    holder: typeof principal | typeof application,
    test: (key: AnyCredentialResponse) => boolean,
  ): boolean => holder?.keyCredentials.some((key) => test(key) && isUsable(key)) ?? false;
  const signs = has(
    principal,
    (key) => key.usage === 'Sign' && key.customKeyIdentifier === thumbprint,
  );
  const encrypter = principal.tokenEncryptionKeyId ? principal : application;
  const encryptTo = encrypter?.tokenEncryptionKeyId;
  const verifies = application?.requestSignatureVerification?.isSignedRequestRequired === true;
  return [
    !signs && { kind: 'noSigningKey' },
    Boolean(encryptTo) &&
      !has(encrypter, ({ keyId }) => keyId === encryptTo) && { kind: 'noEncryptionKey' },
    verifies &&
      !has(application, ({ usage, type }) => usage === 'Verify' && type !== 'Symmetric') && {
        kind: 'noRequestKey',
      },
  ];
}

/** Lists the reasons why an application cannot sign in, in the order in which to mend them. */
export function diagnose(evidence: Evidence): Finding[] {
  const { principal, changes, credentials, hasAssignments, now } = evidence;
  const pending = pendingFinding(evidence);
  // Until a revocation is live, the principal may still sign in although what is stored forbids it.
  if (pending && changes.some(({ stage, delayed }) => stage !== 'live' && !delayed))
    return [pending];
  const isOrphaned = principal.appOwnerOrganizationId !== null && !principal.appDisplayName;
  const isUsable = ({ startDateTime, endDateTime }: AnyCredentialResponse): boolean =>
    Date.parse(startDateTime) <= now && now < Date.parse(endDateTime);
  const isClient =
    credentials === undefined || evidence.hasFederatedCredentials || credentials.some(isUsable);
  const findings: (Finding | false | undefined)[] = [
    !principal.accountEnabled && { kind: 'disabled' },
    isOrphaned && { kind: 'orphaned' },
    pending,
    !isOrphaned && principal.replyUrls.length === 0 && withoutReplyUrl(evidence, isClient),
    ...samlFindings(evidence, isUsable),
    principal.appRoleAssignmentRequired && !hasAssignments && { kind: 'nobodyAssigned' },
    !isClient && credentials.length > 0 && { kind: 'credentialsExpired' },
  ];
  return findings.filter((finding) => typeof finding === 'object');
}
