import { expect, test } from 'vitest';
import type {
  AnyCredentialResponse,
  ServicePrincipalResponse,
  TimelineEntryResponse,
} from '#schema';
import { diagnose, type Evidence } from './diagnosis.js';

const now = Date.parse('2030-01-01T12:00:00Z');
const at = (seconds: number) => new Date(now + seconds * 1000).toISOString();

const change = (given: Partial<TimelineEntryResponse> = {}) =>
  ({
    type: 'ServicePrincipalCreated',
    stage: 'received',
    delayed: true,
    held: false,
    storedAt: at(-60),
    dueAt: at(30),
    ...given,
  }) as TimelineEntryResponse;

const credential = (from: number, to: number) =>
  ({ startDateTime: at(from), endDateTime: at(to) }) as AnyCredentialResponse;

function findings(principal: Partial<ServicePrincipalResponse>, evidence: Partial<Evidence> = {}) {
  const healthy = { accountEnabled: true, appOwnerOrganizationId: null, replyUrls: ['https://a'] };
  return diagnose({
    principal: { ...healthy, oauth2PermissionScopes: [], ...principal } as ServicePrincipalResponse,
    provisioning: { state: 'live', dueAt: null, realm: '', metadataUrl: '' },
    changes: [change({ stage: 'live' })],
    sync: { parked: null, workerSeenAt: at(-3) },
    credentials: [],
    hasFederatedCredentials: false,
    isPublicClient: false,
    hasAssignments: false,
    now,
    ...evidence,
  });
}

const parked = { since: at(-9), position: 3, error: 'x', attempts: 1, retryAt: at(9) };
const disabling = change({ type: 'ServicePrincipalDisabled', stage: 'stored', delayed: false });
const unassigned = { appRoleAssignmentRequired: true };

test.each<[string[], Partial<ServicePrincipalResponse>, Partial<Evidence>]>([
  [[], {}, {}],
  [['disabled'], { accountEnabled: false }, {}],
  [['overdue'], { accountEnabled: false }, { changes: [disabling] }],
  [['overdue'], { replyUrls: [] }, { changes: [{ ...disabling, type: 'ReplyUrlRemoved' }] }],
  [['disabled', 'waiting'], { accountEnabled: false }, { changes: [change()] }],
  [['orphaned'], { appOwnerOrganizationId: 'home', appDisplayName: null, replyUrls: [] }, {}],
  [['noReplyUrl'], { replyUrls: [] }, {}],
  [['clientOnly'], { replyUrls: [] }, { credentials: [credential(-1, 1)] }],
  [['clientOnly'], { replyUrls: [] }, { credentials: undefined }],
  [['clientOnly'], { replyUrls: [] }, { hasFederatedCredentials: true }],
  [['deviceOnly'], { replyUrls: [] }, { isPublicClient: true }],
  [['apiOnly'], { replyUrls: [], oauth2PermissionScopes: [{ isEnabled: true } as any] }, {}],
  [['noReplyUrl', 'credentialsExpired'], { replyUrls: [] }, { credentials: [credential(-9, -1)] }],
  [['credentialsExpired'], {}, { credentials: [credential(1, 9)] }],
  [['nobodyAssigned'], unassigned, {}],
  [[], unassigned, { hasAssignments: true }],
  [['parked'], {}, { sync: { parked, workerSeenAt: at(-3) }, changes: [change()] }],
  [['silent'], {}, { sync: { parked: null, workerSeenAt: at(-600) } }],
  [['silent'], {}, { sync: { parked: null, workerSeenAt: null } }],
  [['waiting'], {}, { changes: [change()] }],
  [['held'], {}, { changes: [change({ held: true, dueAt: at(-30) })] }],
  [['overdue'], {}, { changes: [change({ dueAt: at(-30) })] }],
  [['overdue'], {}, { changes: [change({ stage: 'published' })] }],
  [['waiting'], {}, { changes: [change({ stage: 'published', storedAt: at(-1) })] }],
  [
    ['realmWaiting'],
    {},
    { provisioning: { state: 'pending', dueAt: null, realm: '', metadataUrl: '' } },
  ],
])('finds %j in %j with %j', (kinds, principal, evidence) => {
  expect(findings(principal, evidence).map(({ kind }) => kind)).toEqual(kinds);
});

test('counts down to the last due time, and tells a new principal from a changed one', () => {
  const added = change({ type: 'ReplyUrlAdded', dueAt: at(10) });
  expect(findings({}, { changes: [added, change()] })).toEqual([
    { kind: 'waiting', isNew: true, count: 2, dueAt: at(30) },
  ]);
  expect(findings({}, { changes: [added, change({ stage: 'live' })] })).toEqual([
    { kind: 'waiting', isNew: false, count: 1, dueAt: at(10) },
  ]);
});

test('SAML needs each certificate that its settings call for', () => {
  const key = (usage: string, to: number) => ({
    ...credential(-9, to),
    usage,
    keyId: usage,
    customKeyIdentifier: 'AB',
  });
  const kinds = (keys: any[], application?: object) =>
    findings(
      {
        preferredSingleSignOnMode: 'saml',
        preferredTokenSigningKeyThumbprint: 'AB',
        keyCredentials: keys,
      },
      { application } as Evidence,
    ).map(({ kind }) => kind);
  const strict = (to: number) => ({
    tokenEncryptionKeyId: 'Encrypt',
    requestSignatureVerification: { isSignedRequestRequired: true },
    keyCredentials: [key('Encrypt', to), key('Verify', to)],
  });
  expect(kinds([key('Sign', 9)], strict(9))).toEqual([]);
  expect(kinds([])).toEqual(['noSigningKey']);
  expect(kinds([key('Sign', -1)], strict(-1))).toEqual([
    'noSigningKey',
    'noEncryptionKey',
    'noRequestKey',
  ]);
});
