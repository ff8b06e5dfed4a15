import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { CLAIM, MULTI_FACTOR_METHOD } from '#federation';
import { providerKey, responseIn, SamlApp } from '../../support/saml.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';

const deployment = useSharedDeployment();

const AWS = 'https://aws.amazon.com/SAML/Attributes/';
const arn = (role: string) =>
  `arn:aws:iam::111122223333:role/${role},arn:aws:iam::111122223333:saml-provider/Example`;
const role = {
  id: randomUUID(),
  value: 'Billing',
  displayName: 'Billing',
  allowedMemberTypes: ['User'],
};
const agent = new UserAgent();

let tenant: TestTenant, app: SamlApp, user: any;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  user = await tenant.createUser({ department: 'Audit' });
  const aws = {
    entityId: 'urn:amazon:webservices#2',
    replyUrl: 'https://signin.aws.amazon.com/saml',
  };
  app = await SamlApp.create(tenant, { ...aws, application: { appRoles: [role] } });
  await app.signIn(user, agent);
});

test('a launch gives AWS its audience, a constant, and a value for each group and role held', async () => {
  const [inner, outer, other] = [
    await tenant.createGroup(),
    await tenant.createGroup(),
    await tenant.createGroup(),
  ];
  await tenant.addMember(`/groups/${inner.id}`, user.id);
  await tenant.addMember(`/groups/${outer.id}`, inner.id);
  const resourceId = app.ids.principalId;
  const assignment = { principalId: user.id, resourceId, appRoleId: role.id };
  await tenant.graph.post(`/servicePrincipals/${resourceId}/appRoleAssignedTo`, assignment);
  const claims = {
    [`${AWS}RoleSessionName`]: 'userPrincipalName',
    [`${AWS}SessionDuration`]: { value: '3600' },
    [`${AWS}Role`]: {
      groups: { [outer.id.toUpperCase()]: arn('Auditor'), [other.id]: arn('Root') },
      roles: { Billing: arn('Billing'), constructor: arn('Root') },
    },
    unit: 'department',
  };
  await app.patchPrincipal({ tokenPolicy: { claims } });

  const visit = await agent.open(app.launchUrl);
  const provider = app.provider({ audience: 'urn:amazon:webservices' });
  expect((await provider.validatePostResponseAsync(visit.form!.fields)).profile).toMatchObject({
    [`${AWS}RoleSessionName`]: user.userPrincipalName,
    [`${AWS}SessionDuration`]: '3600',
    [`${AWS}Role`]: [arn('Auditor'), arn('Billing')],
    unit: 'Audit',
  });
  expect(responseIn(visit).match(/Recipient="[^"]*"/g)).toEqual([`Recipient="${app.replyUrl}"`]);
});

test("a chosen value can claim no method, and no name in another tenant's domain", async () => {
  for (const claims of [
    { [CLAIM.authenticationMethods]: { value: 'mfa' } },
    { amr: { roles: { Billing: 'mfa' } } },
    { 'urn:level': { groups: { [randomUUID()]: MULTI_FACTOR_METHOD } } },
  ]) {
    await expect(app.patchPrincipal({ tokenPolicy: { claims } })).rejects.toThrow('400 ');
  }
  const { domain } = await deployment.createTenant();
  const claims = {
    'urn:ours': { value: `a@${tenant.domain}` },
    'urn:theirs': { value: `a@${domain}` },
  };
  await app.patchPrincipal({ tokenPolicy: { claims } });
  const { xml } = await app.signIn(await tenant.createUser({ mail: `b@${domain}` }));
  expect(xml).toContain(`a@${tenant.domain}`);
  expect(xml).not.toContain(domain);
});

test.each([
  ['assertion', { wantAuthnResponseSigned: false }],
  ['response', { wantAssertionsSigned: false }],
])('samlSigning %s leaves that signature alone', async (samlSigning, options) => {
  await app.patchPrincipal({ tokenPolicy: { samlSigning } });
  const { xml } = await app.signIn(user, agent, options);
  expect(xml.match(/<SignatureValue>/g)).toHaveLength(1);
  await expect(app.signIn(user, agent)).rejects.toThrow(/signature/i);
  await app.patchPrincipal({ tokenPolicy: null });
});

test('an assertion is encrypted to the chosen key, and is not sent once that key is gone', async () => {
  const { pem, credential } = await providerKey('Encrypt');
  await expect(app.patchApplication({ tokenEncryptionKeyId: credential.keyId })).rejects.toThrow(
    'usage is Encrypt',
  );
  await app.patchApplication({
    keyCredentials: [credential],
    tokenEncryptionKeyId: credential.keyId,
  });
  const { xml, profile } = await app.signIn(user, agent, { decryptionPvk: pem });
  expect(profile[CLAIM.objectId]).toBe(user.id);
  expect(xml).toContain('aes256-gcm');
  expect(xml).not.toContain(user.id);

  await app.patchApplication({ keyCredentials: [] });
  expect((await agent.open(app.requestUrl())).code).toBe('AADSTS50003');
});

test.each(['patchApplication', 'patchPrincipal'] as const)(
  'WS-Federation gives no readable copy of an encrypted assertion (%s)',
  async (patch) => {
    const [vendor, { credential }] = [await SamlApp.create(tenant), await providerKey('Encrypt')];
    const url = signInUrl(deployment, { tenant: tenant.id, wtrealm: vendor.entityId });
    expect((await agent.open(url)).form?.fields.wresult).toContain(user.id);
    await vendor[patch]({ keyCredentials: [credential], tokenEncryptionKeyId: credential.keyId });
    const refused = await agent.open(url);
    expect([refused.code, refused.form]).toEqual(['AADSTS50003', undefined]);
    const preview = `/servicePrincipals(appId='${vendor.ids.appId}')/tokenPreview`;
    const { refusal } = await tenant.graph.get(`${preview}?forUser=${user.id}&protocol=wsFed`);
    expect(refusal.code).toBe('AADSTS50003');
  },
);
