import { randomUUID } from 'node:crypto';
import { GLOBAL_ADMINISTRATOR, GRAPH_APP_ID, ROLE_TEMPLATES } from '#domain';
import { createSigningKey } from '../../../libs/federation/src/testing/signing-key.js';
import type { Deployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { LOCATIONS, MFA, newLocation, newPolicy, POLICIES } from '../../support/policies.js';
import { png, upload } from '../../support/images.js';
import { createJob } from '../../support/provisioning-job.js';
import type { ScimTarget } from '../../support/scim-target.js';
import { PASSWORD, unique } from '../../support/tenant.js';
import type { WebhookReceiver } from '../../support/webhook-receiver.js';
import { userWithMethods } from './user-with-methods.js';

export const providerKey = await createSigningKey('provider.test');

export const FEDERATION = {
  issuerUri: 'urn:provider.test',
  passiveSignInUri: 'https://provider.test/wsfed',
  signingCertificate: providerKey.certificate.raw.toString('base64'),
};

export function newWorkload() {
  const name = unique('workload');
  return { name, issuer: 'https://issuer.test', subject: name, audiences: ['api://exchange'] };
}

/**
 * A tenant with an object of every kind, and every kind of link between them. Without a target,
 * its provisioning job has no address, and calls nobody. Without a receiver, it has no subscription.
 */
export async function furnishedTenant(
  deployment: Deployment,
  target?: ScimTarget,
  receiver?: WebhookReceiver,
) {
  const tenant = await deployment.createTenant();
  const { graph, ops } = tenant;
  const link = (path: string, { id }: { id: string }, method = graph.post) =>
    method(`${path}/$ref`, { '@odata.id': `${graph.base}/directoryObjects/${id}` });
  const passwordProfile = { password: PASSWORD, forceChangePasswordNextSignIn: true };
  const newUser = () => tenant.createUser({ usageLocation: 'NZ', passwordProfile });
  const [user, colleague, newcomer, toRestore, toPurge] = await Promise.all(
    Array.from({ length: 5 }, newUser),
  );
  const forgetful = await tenant.createUser({ mail: 'forgetful@home.test' });
  await tenant.graph.patch('/policies/authorizationPolicy', { allowedToUseSSPR: true });
  const [group, outerGroup] = await Promise.all([tenant.createGroup(), tenant.createGroup()]);

  const job = await createJob(tenant, target?.secrets() ?? { value: [] });

  const appRoles = ['Assigned', 'Free', 'AlsoFree'].map((value) => ({
    id: randomUUID(),
    value,
    displayName: value,
    allowedMemberTypes: ['User', 'Application'],
  }));
  const credentials = () => ({
    keyCredentials: [{ type: 'Symmetric' }],
    passwordCredentials: [{}],
  });
  const application = await graph.post('/applications', { displayName: 'App', ...credentials() });
  const workload = await graph.post(
    `/applications/${application.id}/federatedIdentityCredentials`,
    newWorkload(),
  );
  const principal = await tenant.createPrincipal({
    appRoles,
    tokenPolicy: { tokenType: 'saml11', claims: { 'https://claims.test/city': 'city' } },
    ...credentials(),
  });
  const assign = (holder: { id: string }) =>
    graph.post(`/servicePrincipals/${principal.id}/appRoleAssignedTo`, {
      principalId: holder.id,
      resourceId: principal.id,
      appRoleId: appRoles[0]!.id,
    });
  const assignments = {
    users: await assign(user),
    groups: await assign(group),
    servicePrincipals: await assign(principal),
    appRoleAssignedTo: await assign(colleague),
  };

  const consent = await graph.post('/oauth2PermissionGrants', {
    clientId: principal.id,
    resourceId: (await graph.get(`/servicePrincipals(appId='${GRAPH_APP_ID}')`)).id,
    ...{ consentType: 'Principal', principalId: user.id, scope: 'openid' },
  });

  const template = ROLE_TEMPLATES.find(({ id }) => id !== GLOBAL_ADMINISTRATOR)!;
  const role = await graph.get(`/directoryRoles(roleTemplateId='${template.id}')`);
  await link(`/users/${user.id}/manager`, colleague, graph.put);
  await link(`/groups/${outerGroup.id}/members`, group);
  for (const member of [user, principal]) await link(`/groups/${group.id}/members`, member);
  await link(`/directoryRoles/${role.id}/members`, user);
  const roleAssignment = await graph.post('/roleManagement/directory/roleAssignments', {
    roleDefinitionId: template.id,
    principalId: colleague.id,
    directoryScopeId: '/',
  });
  for (const owner of [user, principal]) await link(`/groups/${group.id}/owners`, owner);
  await link(`/applications/${application.id}/owners`, user);
  await link(`/servicePrincipals/${principal.id}/owners`, user);
  for (const { id } of [toRestore, toPurge]) await graph.delete(`/users/${id}`);

  const deleted = async (collection: string, creation: Promise<any>) => {
    const object = await creation;
    await graph.delete(`/${collection}/${object.id}`);
    return object;
  };
  // Each is for the requests under its own collection that need a deleted item.
  const deletedIn: Record<string, any> = {
    users: await deleted('users', newUser()),
    groups: await deleted('groups', tenant.createGroup()),
    applications: await deleted(
      'applications',
      graph.post('/applications', { displayName: 'Old' }),
    ),
    servicePrincipals: await deleted('servicePrincipals', tenant.createPrincipal()),
    directoryObjects: await deleted('groups', tenant.createGroup()),
  };
  const toDelete = await tenant.createGroup();

  const upsert = (type: string, properties: object = {}) => ({
    action: 'upsert',
    type,
    onPremisesImmutableId: type,
    properties: { displayName: `Synced ${type}`, mailNickname: unique(type), ...properties },
  });
  const changes = [
    upsert('contact', { city: 'Exampleton', mobilePhone: '555 0100' }),
    upsert('group'),
    { action: 'addMember', onPremisesImmutableId: 'group', member: 'contact' },
  ];
  const [contact, syncedGroup] = (await graph.post('/tenantry/dirsync', { changes })).value;
  await link(`/users/${newcomer.id}/manager`, user, graph.put);
  await link(`/users/${colleague.id}/manager`, contact, graph.put);

  const [federatedDomain, managedDomain] = [`${unique('f')}.test`, `${unique('m')}.test`];
  const openDomain = `${unique('o')}.test`;
  for (const id of [federatedDomain, managedDomain, openDomain]) {
    await graph.post('/domains', { id });
    await ops.post(`/domains/${id}/verify`);
  }
  const federation = await graph.post(
    `/domains/${federatedDomain}/federationConfiguration`,
    FEDERATION,
  );
  const openFederation = await graph.post(`/domains/${openDomain}/federationConfiguration`, {
    ...FEDERATION,
    createUsers: true,
  });
  const [dnsRecord] = await graph.list(`/domains/${federatedDomain}/verificationDnsRecords`);

  await upload(graph, `/applications/${application.id}/logo`, png());
  await upload(graph, `/organization/${tenant.id}/branding/bannerLogo`, png());

  const servicePlans = [{ servicePlanId: randomUUID(), servicePlanName: 'PLAN' }];
  const subscribe = (skuPartNumber: string) =>
    ops.put(`/skus/${randomUUID()}`, { skuPartNumber, seats: 9, servicePlans });
  const [sku, unusedSku] = [await subscribe('USED'), await subscribe('UNUSED')];
  await tenant.applied.post(`/users/${user.id}/assignLicense`, {
    addLicenses: [{ skuId: sku.skuId }],
  });

  const accessPolicy = await graph.post(POLICIES, { ...newPolicy(MFA), state: 'disabled' });
  const namedLocation = await graph.post(LOCATIONS, newLocation(['192.0.2.0/24']));
  const newScimToken = () => graph.post('/tenantry/scimTokens', { displayName: unique('Client ') });
  const [scimToken, spareScimToken] = [await newScimToken(), await newScimToken()];
  const provisioned = { Users: await tenant.createUser(), Groups: await tenant.createGroup() };
  const enrolled = await userWithMethods(tenant);

  // Nothing that a walk does to this user is notified.
  const newSubscription = receiver?.subscription(`users/${forgetful.id}`, {
    changeType: 'deleted',
  });
  const subscription = newSubscription && (await graph.post('/subscriptions', newSubscription));

  if (target) await job.onDemand(user.id);
  const [attempt] = (await graph.get('/auditLogs/provisioning?$top=1')).value;

  const signIn = await eventually(async () => {
    const [newest] = (await graph.get('/auditLogs/signIns?$top=1')).value;
    if (!newest) throw new Error('No sign-in has been recorded yet.');
    return newest;
  });

  const backup = await tenant.backUp();

  const objects = {
    ...{ accessPolicy, namedLocation },
    ...{ user, colleague, newcomer, toRestore, toPurge, group, outerGroup, syncedGroup, contact },
    forgetful,
    ...{ application, principal, consent, role, roleAssignment, federation, sku, unusedSku },
  };
  const ids: string[] = Object.values({ ...objects, ...assignments }).map(({ id }) => id);
  return {
    ...objects,
    deletedIn,
    toDelete,
    dnsRecord,
    backup,
    ...{ scimToken, spareScimToken, provisioned },
    enrolled,
    ...{ job, attempt },
    ...{ subscription, newSubscription },
    signIn,
    audit: (await graph.get('/auditLogs/directoryAudits?$top=1')).value[0],
    operatorToken: await deployment.ops.post('/operator-tokens', { name: unique('walker') }),
    workload,
    ...{ tenant, ids, appRoles, assignments, changes, template, federatedDomain, managedDomain },
    ...{ openDomain, openFederation },
  };
}

export type FurnishedTenant = Awaited<ReturnType<typeof furnishedTenant>>;
