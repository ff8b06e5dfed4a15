import { randomUUID } from 'node:crypto';
import { GRAPH_APP_ID, PERMISSION_IDS } from '#domain';
import type { Deployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { BLOCK, HOURLY, newPolicy, POLICIES } from '../../support/policies.js';
import { unique } from '../../support/tenant.js';
import { WebhookReceiver } from '../../support/webhook-receiver.js';
import { furnishedTenant, providerKey } from '../routes/furnished-tenant.js';

/** Text that YAML would take for something else, or that `apply` might tidy. */
const AWKWARD = [
  '007',
  'null',
  '- a: b # c',
  '1e3',
  'two\n  lines',
  "*it's\u00a0&",
  'no',
  '2030-01-02',
];

const SITE = 'https://app.test/';

/** The tenant that has an object of every kind, with most of their properties set as well. */
export async function fullTenant(deployment: Deployment) {
  const furnished = await furnishedTenant(deployment, undefined, await WebhookReceiver.start());
  const { tenant, user, group, namedLocation, managedDomain } = furnished;
  const { graph } = tenant;
  // The job is not started, so nothing calls this address.
  const address = { key: 'BaseAddress', value: `${SITE}scim` };
  await graph.put(furnished.job.secretsPath, { value: [address] });
  const [postalCode, city, jobTitle, employeeId, aboutMe, department, state, officeLocation] =
    AWKWARD;
  await graph.patch(`/users/${user.id}`, {
    ...{ postalCode, city, jobTitle, employeeId, aboutMe, department, state, officeLocation },
    ...{ accountEnabled: false, userType: 'Guest', preferredLanguage: 'de-CH', surname: 'Müller' },
    ...{ businessPhones: ['+41 1'], otherMails: ['z@home.test', 'a@home.test'], skills: ['Go'] },
    ...{ employeeHireDate: '2024-02-01T00:00:00Z', employeeOrgData: { costCenter: '01' } },
    ...{ onPremisesExtensionAttributes: { extensionAttribute7: 'x' }, showInAddressList: false },
  });
  await tenant.createUser({
    userPrincipalName: `guest@${furnished.federatedDomain}`,
    onPremisesImmutableId: 'guest',
    passwordProfile: undefined,
  });
  await graph.patch(`/groups/${group.id}`, { description: aboutMe, hideFromAddressLists: true });
  const dynamic = await tenant.createGroup({
    groupTypes: ['DynamicMembership'],
    membershipRule: 'user.postalCode -eq "007"',
    membershipRuleProcessingState: 'On',
  });
  await eventually(() => graph.get(`/groups/${dynamic.id}/members/${user.id}`));
  for (const name of ['Twin', 'Twin', 'All']) {
    const twin = await tenant.createGroup({ displayName: name, isAssignableToRole: true });
    await tenant.addMember(`/groups/${furnished.outerGroup.id}`, twin.id);
  }
  await graph.patch(`/organization/${tenant.id}`, {
    city,
    technicalNotificationMails: ['it@home.test'],
  });
  await graph.patch(`/organization/${tenant.id}/branding`, { backgroundColor: '#0b5c4a' });
  await graph.patch(`/domains/${managedDomain}`, { isDefault: true });

  const [scope, role] = [randomUUID(), randomUUID()];
  const api = await graph.post('/applications', {
    displayName: 'Orders',
    signInAudience: 'AzureADMultipleOrgs',
    identifierUris: [`api://${unique('orders')}`],
    api: {
      requestedAccessTokenVersion: 2,
      oauth2PermissionScopes: [{ id: scope, value: 'Orders.Read' }],
      preAuthorizedApplications: [
        { appId: furnished.application.appId, delegatedPermissionIds: [scope] },
      ],
      knownClientApplications: [furnished.application.appId],
    },
    appRoles: [
      { id: role, value: 'Read', displayName: 'Read', allowedMemberTypes: ['Application'] },
    ],
    web: {
      redirectUris: [`${SITE}z`, `${SITE}a`],
      homePageUrl: SITE,
      logoutUrl: `${SITE}out`,
      implicitGrantSettings: { enableIdTokenIssuance: true },
    },
    spa: { redirectUris: [`${SITE}spa`] },
    publicClient: { redirectUris: ['test.app://auth'] },
    optionalClaims: { idToken: [{ name: 'upn', essential: true }] },
    groupMembershipClaims: 'SecurityGroup',
    requiredResourceAccess: [
      {
        resourceAppId: GRAPH_APP_ID,
        resourceAccess: [{ id: PERMISSION_IDS['User.Read.All'], type: 'Role' }],
      },
    ],
    ...{ info: { supportUrl: SITE }, tags: ['b', 'a'], notes: aboutMe },
    keyCredentials: [
      {
        type: 'AsymmetricX509Cert',
        usage: 'Verify',
        key: providerKey.certificate.raw.toString('base64'),
      },
    ],
    passwordCredentials: [
      { startDateTime: '2020-01-01T00:00:00Z', endDateTime: '2021-01-01T00:00:00Z' },
    ],
  });
  const resource = await graph.post('/servicePrincipals', { appId: api.appId });
  await graph.patch(`/servicePrincipals/${resource.id}`, {
    ...{ appRoleAssignmentRequired: true, loginUrl: SITE, preferredSingleSignOnMode: 'saml' },
    tokenPolicy: {
      lifetimeMinutes: 5,
      claims: { tier: { value: '1', groups: { [group.id]: '2' } } },
    },
  });
  const client = await tenant.createClient(['User.Read.All']);
  await graph.post(`/servicePrincipals/${resource.id}/appRoleAssignedTo`, {
    ...{ principalId: client.id, resourceId: resource.id, appRoleId: role },
  });
  await graph.post('/oauth2PermissionGrants', {
    ...{ clientId: client.id, resourceId: resource.id },
    ...{ consentType: 'AllPrincipals', scope: 'Orders.Read' },
  });
  await graph.post(POLICIES, newPolicy(HOURLY));
  await graph.post(
    POLICIES,
    newPolicy(BLOCK, {
      users: {
        includeGroups: [group.id],
        excludeUsers: [user.id],
        excludeRoles: [furnished.template.id],
      },
      applications: { includeApplications: [api.appId] },
      locations: { includeLocations: ['All'], excludeLocations: [namedLocation.id] },
    }),
  );
  return { ...furnished, dynamic };
}
