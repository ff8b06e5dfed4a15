import { GRAPH_APP_ID, GRAPH_SCOPES, PASSWORD_METHOD_ID } from '#domain';
import { writeMetadata } from '#federation';
import { providerMetadata } from '../../support/provider-metadata.js';
import { MFA, newLocation, newPolicy } from '../../support/policies.js';
import { png } from '../../support/images.js';
import { PASSWORD, unique } from '../../support/tenant.js';
import { inMinutes } from '../../support/webhook-receiver.js';
import type { Operation } from './document.js';
import { FEDERATION, newWorkload, providerKey, type FurnishedTenant } from './furnished-tenant.js';
import type { Request } from './requests.js';

const METADATA = await writeMetadata(
  {
    id: 'provider',
    entityId: FEDERATION.issuerUri,
    passiveEndpoint: FEDERATION.passiveSignInUri,
    signingCertificates: [providerKey.certificate],
  },
  providerKey,
);

/** The first entry whose pattern matches the operation's name. */
function pick<Value>(name: string, entries: [RegExp, Value][]): Value | undefined {
  return entries.find(([pattern]) => pattern.test(name))?.[1];
}

function subjectOf({ name }: Operation, t: FurnishedTenant) {
  return pick<any>(name, [
    [/^(GET|DELETE) .*(authentication\/|signInSessions)|userRegistrationDetails/, t.enrolled],
    [/^DELETE .*deletedItems|deletedItems.*Member/, t.toPurge],
    [/deletedItems/, t.toRestore],
    [/^POST .*synchronization\/jobs$/, t.principal],
    [/synchronization/, t.job.principal],
    [/delivery\/\{id\}/, t.job],
    [/auditLogs\/provisioning/, t.attempt],
    [/auditLogs\/signIns/, t.signIn],
    [/auditLogs\/directoryAudits/, t.audit],
    [/\/restore$/, t.deletedIn[name.split('/')[2]!]],
    [/^DELETE .*directoryObjects/, t.toDelete],
    [/dirsync\/groups/, t.syncedGroup],
    [/^POST .*federationConfiguration/, { id: t.managedDomain }],
    [/0\/domains/, { id: t.federatedDomain }],
    [/0\/(users|directoryObjects)/, t.user],
    [/0\/groups/, t.group],
    [/0\/contacts/, t.contact],
    [/conditionalAccess\/policies/, t.accessPolicy],
    [/namedLocations/, t.namedLocation],
    [/0\/subscriptions/, t.subscription],
    [/scimTokens/, t.spareScimToken],
    [/v2\/Users/, t.provisioned.Users],
    [/v2\/Groups/, t.provisioned.Groups],
    [/0\/directoryRoles/, t.role],
    [/0\/applications/, t.application],
    [/0\/servicePrincipals/, t.principal],
    [/0\/oauth2PermissionGrants/, t.consent],
    [/0\/subscribedSkus/, t.sku],
    [/0\/organization/, t.tenant],
  ]);
}

/** The object at the far end of the link that the path names, unless that is the user. */
function linkedTo({ name }: Operation, t: FurnishedTenant) {
  return pick<any>(name, [
    [/contacts.*memberOf/i, t.syncedGroup],
    [/contacts.*directReports/, t.colleague],
    [/groups.*memberOf/i, t.outerGroup],
    [/memberOf|ownedObjects/i, t.group],
    [/directReports/, t.newcomer],
    [/oauth2PermissionGrants/, t.consent],
  ]);
}

function keysOf(operation: Operation, t: FurnishedTenant): Record<string, string> {
  const { name, path } = operation;
  const [, assignment] =
    Object.entries(t.assignments).findLast(([end]) => path.includes(end)) ?? [];
  const known: Record<string, string | undefined> = {
    id: subjectOf(operation, t)?.id,
    objectId: (linkedTo(operation, t) ?? t.user).id,
    methodId: t.enrolled.methodIds[path.split('/')[5] ?? ''] ?? PASSWORD_METHOD_ID,
    operationId: t.enrolled.operationId,
    sessionId: t.enrolled.sessionId,
    recordId: t.dnsRecord.id,
    licenseId: t.sku.id,
    assignmentId: assignment?.id,
    credentialId: t.workload.id,
    federationId: t.federation.id,
    jobId: t.job.id,
    jobTemplateId: 'scim',
    templateId: t.template.id,
    roleAssignmentId: t.roleAssignment.id,
    tenant: t.tenant.id,
    domain: t.managedDomain,
    skuId: t.unusedSku.skuId,
    file: 'start.js',
    resourceType: 'User',
    urn: 'urn:ietf:params:scim:schemas:core:2.0:User',
    name: path.includes('operator-tokens') ? t.operatorToken.name : undefined,
  };
  const names = name.match(/(?<=\{)\w+/g) ?? [];
  return Object.fromEntries(names.map((key) => [key, known[key] ?? 'anything']));
}

function bodyOf(operation: Operation, t: FurnishedTenant) {
  const subject = subjectOf(operation, t);
  const assignment = (holder: any, role: number) => ({
    principalId: holder?.id,
    resourceId: t.principal.id,
    appRoleId: t.appRoles[role]!.id,
  });
  const name = unique('new');
  const group = { mailEnabled: false, mailNickname: name, securityEnabled: true };
  const { clientId, clientSecret } = t.tenant.client;
  const { id, '@odata.context': context, ...grant } = t.consent;
  const clientAppId = t.principal.appId;
  const item = { clientAppId, resourceAppId: GRAPH_APP_ID, scopes: ['openid'], appRoleIds: [] };
  return pick<object>(operation.name, [
    [/\$ref$/, { '@odata.id': `https://graph.test/directoryObjects/${t.newcomer.id}` }],
    [/evaluateDynamicMembership$/, { memberId: t.user.id, membershipRule: 'user.city -ne null' }],
    [/previewDynamicMembership$/, { membershipRule: 'user.city -eq null' }],
    [/\$batch$/, { requests: [{ id: '1', method: 'GET', url: '/users' }] }],
    [/\.search$/, { filter: 'displayName sw "Example"', attributes: ['displayName'], count: 5 }],
    [/^PATCH \/scim/, { Operations: [{ op: 'replace', path: 'displayName', value: name }] }],
    [/ \/scim\//, { userName: name, displayName: name, emails: [{ value: 'someone@home.test' }] }],
    [/^POST .*\/subscriptions$/, t.newSubscription ?? {}],
    [/^PATCH .*\/subscriptions/, { expirationDateTime: inMinutes(700) }],
    [/scimTokens$/, { displayName: name }],
    [/^POST .*\/users$/, t.tenant.newUser()],
    [/^POST .*\/groups$/, { displayName: name, ...group }],
    [/^POST .*\/(applications|servicePrincipals)$/, { displayName: name }],
    [/^POST .*\/domains$/, { id: `${name}.test` }],
    [/^POST .*\/directoryRoles$/, { roleTemplateId: t.template.id }],
    [
      /^POST .*\/roleAssignments$/,
      { roleDefinitionId: t.template.id, principalId: t.outerGroup.id, directoryScopeId: '/' },
    ],
    [/^POST .*\/operator-tokens$/, { name }],
    [/^POST .*\/tenants$/, { displayName: name, domain: `${name}.test` }],
    [/^POST .*\/federationConfiguration$/, FEDERATION],
    [/^POST .*\/federatedIdentityCredentials$/, newWorkload()],
    [/^PATCH .*\/federatedIdentityCredentials/, { description: name }],
    [/^PATCH .*\/domains\/\{id\}$/, { isDefault: false }],
    [/^PATCH .*\/oauth2PermissionGrants/, { scope: 'openid email' }],
    [/^PATCH .*\/authorizationPolicy$/, { defaultUserRolePermissions: {} }],
    [/^POST .*conditionalAccess\/policies$/, { ...newPolicy(MFA), state: 'disabled' }],
    [/^POST .*namedLocations$/, newLocation(['198.51.100.0/24'])],
    [
      /conditionalAccess\/evaluate$/,
      {
        signInIdentity: { userId: t.user.id },
        signInContext: { includeApplications: [clientAppId] },
      },
    ],
    [/synchronization\/secrets$/, { value: [{ key: 'SyncAll', value: 'false' }] }],
    [/synchronization\/jobs$/, { templateId: 'scim' }],
    [/^PATCH .*synchronization/, { removalLimit: 9 }],
    [/synchronization.*schema$/, { synchronizationRules: [{ objectMappings: [] }] }],
    [
      /OnDemand$/,
      { parameters: [{ subjects: [{ objectId: t.user.id, objectTypeName: 'User' }] }] },
    ],
    [/^PATCH .*EnforcementPolicy$/, { isEnabled: false }],
    [/^PATCH .*\/branding/, { backgroundColor: '#0b5c4a' }],
    [/^PATCH /, { displayName: name }],
    [/appRoleAssignments$/, assignment(subject, 1)],
    [/appRoleAssignedTo$/, assignment(t.colleague, 2)],
    [/oauth2PermissionGrants$/, { ...grant, principalId: t.colleague.id }],
    [/own-consents\/withdraw$/, { clientId: t.principal.id }],
    [/internal.*consent$/, { clientAppId, forAllUsers: false, items: [item] }],
    [
      /grantForAll$/,
      {
        permissions: [
          {
            resourceAppId: GRAPH_APP_ID,
            resourceAccess: [{ id: GRAPH_SCOPES[0]!.id, type: 'Scope' }],
          },
        ],
      },
    ],
    [/assignLicense$/, { removeLicenses: [t.sku.skuId] }],
    [/addKey$/, { keyCredential: { type: 'Symmetric' } }],
    [/removeKey$/, { keyId: subject?.keyCredentials?.[0]?.keyId }],
    [/removePassword$/, { keyId: subject?.passwordCredentials?.[0]?.keyId }],
    [/\}\/validateProperties$/, { mailNickname: name }],
    [/validateProperties$/, { entityType: 'Group', mailNickname: name }],
    [/checkMemberGroups$/, { groupIds: [t.group.id] }],
    [/(checkMemberObjects|getByIds)$/, { ids: [t.group.id, t.user.id, t.principal.id] }],
    [/rollback$/, { to: 1, dryRun: true }],
    [/dirsync$/, { changes: t.changes }],
    [/readFederationMetadata$/, { document: Buffer.from(METADATA).toString('base64') }],
    [/setUpSamlApplication$/, { document: btoa(providerMetadata(`https://${name}.test`)) }],
    [/skus\//, { skuPartNumber: 'UNUSED', seats: 1 }],
    [
      /first-sign-in$/,
      {
        root: t.openDomain,
        issuerUri: FEDERATION.issuerUri,
        onPremisesImmutableId: name,
        userPrincipalName: `${name}@${t.openDomain}`,
      },
    ],
    [/internal.*methods$/, { knownIds: [] }],
    [/own-consents\/withdraw$/, { clientId: t.principal.id }],
    [/password-reset$/, { password: `${PASSWORD}2`, addresses: [t.forgetful.mail], knownIds: [] }],
    [/password-change$/, { password: `${PASSWORD}2` }],
    [
      /v2\.0\/token$/,
      {
        grant_type: 'client_credentials',
        client_id: clientId,
        client_secret: clientSecret,
        scope: 'https://graph.microsoft.com/.default',
      },
    ],
  ]);
}

/**
 * A request that succeeds, if the operations are called in the order in which they are listed. A new
 * route needs an entry here only for a new kind of key, or a body with required properties.
 */
export function exampleOf(operation: Operation, t: FurnishedTenant): Request {
  const signIn = { wa: 'wsignin1.0', wtrealm: t.principal.realm, wreply: t.principal.replyUrls[0] };
  const url = `/${t.tenant.id}/oauth2/v2.0/authorize?client_id=${t.principal.appId}&scope=openid`;
  const types = operation.path.endsWith('Objects/delta') && {
    $filter: "isof('microsoft.graph.user')",
  };
  const options = {
    ...signIn,
    ...types,
    url,
    realm: t.tenant.id,
    ...(operation.path.endsWith('/diff') && { from: '1' }),
    forUser: t.newcomer.id,
    '@id': t.newcomer.id,
  };
  const query = Object.entries(options).filter(([name]) => operation.query.includes(name));
  const fallback = operation.form ? signIn : {};
  if (operation.path.endsWith('{tenant}/restore')) {
    return { keys: keysOf(operation, t), query: 'dryRun=true', body: t.backup };
  }
  const takesBody = operation.body ?? operation.form;
  return {
    keys: keysOf(operation, t),
    query: String(new URLSearchParams(query)),
    headers: operation.path === '/console/session' ? { 'tenantry-console': '1' } : {},
    body: operation.takesImage ? png() : takesBody && (bodyOf(operation, t) ?? fallback),
  };
}
