import { beforeAll, expect, test } from 'vitest';
import {
  AUTHORIZATION_POLICY_PROPERTIES,
  DOMAIN_PROPERTIES,
  FEDERATION_PROPERTIES,
  GROUP_PROPERTIES,
  ORGANIZATION_PROPERTIES,
  USER_PROPERTIES,
  type Field,
  type Shape,
} from '#schema';
import { createDelegatedClient } from '../../support/delegated.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { newGroup, unique, type TestTenant } from '../../support/tenant.js';
import { DENIED, invalid, listed, outcome } from './answers.js';
import { logLength, newCertificate, newFederation } from './scene.js';

const deployment = useSharedDeployment();

let tenant: TestTenant;
let formatted: Record<string, unknown>;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  const certificate = await newCertificate();
  formatted = {
    userPrincipalName: `renamed@${tenant.domain}`,
    preferredLanguage: 'en-NZ',
    passwordPolicies: 'DisablePasswordExpiration, DisableStrongPassword',
    ...{ usageLocation: 'NZ', countryLetterCode: 'NZ', defaultUsageLocation: 'NZ' },
    ...{ signingCertificate: certificate, nextSigningCertificate: certificate },
    additionalSigningCertificates: [certificate],
    isDefault: true,
    membershipRule: 'user.city -eq "Oslo"',
  };
});

/** A value that the schema admits, and that names its property wherever it can be any text. */
function sampleOf(name: string, schema: any): unknown {
  if (name in formatted) return formatted[name];
  if ('default' in schema) return schema.default;
  if (schema.enum) return schema.enum.at(-1);
  if (schema.items) return [sampleOf(name, schema.items)];
  if (schema.properties) {
    const inner = Object.entries(schema.properties);
    return Object.fromEntries(inner.map(([each, its]) => [each, sampleOf(each, its)]));
  }
  if (schema.format === 'date-time') return '2031-02-03T04:05:06Z';
  if (schema.description?.includes('e-mail')) return `${name}@sample.test`;
  if (schema.examples) return `https://sample.test/${name}`;
  if (schema.type.includes('boolean')) return true;
  return schema.type.includes('integer') ? 7 : `sample-${name}`;
}

function samplesOf(shape: Shape, isWanted: (field: Field) => boolean) {
  const fields = Object.entries(shape).filter(([, field]) => isWanted(field));
  return Object.fromEntries(fields.map(([name, { schema }]) => [name, sampleOf(name, schema)]));
}

const profile = () => samplesOf(USER_PROPERTIES, ({ inert }) => inert === 'noEffect');

async function newDomain() {
  const { id } = await tenant.graph.post('/domains', { id: `${unique('d')}.test` });
  await tenant.ops.post(`/domains/${id}/verify`);
  return `/domains/${id}`;
}

async function createAt(path: string, body: object) {
  return `${path}/${(await tenant.graph.post(path, body)).id}`;
}

// No one protocol has all of a federation's properties.
const { clientId, clientSecret, subjectClaim, ...xmlProperties } = FEDERATION_PROPERTIES;
const { preferredAuthenticationProtocol, ...SAML_PROPERTIES } = xmlProperties;
const OIDC_PROPERTIES = { clientId, clientSecret, subjectClaim };
const OIDC_CLIENT = {
  ...{ preferredAuthenticationProtocol: 'oidc', issuerUri: 'https://provider.test' },
  ...{ clientId: 'one', clientSecret: 'hush' },
};

async function federated(changes: object) {
  const saml = { ...(await newFederation()), preferredAuthenticationProtocol: 'saml' };
  const path = await createAt(`${await newDomain()}/federationConfiguration`, saml);
  await tenant.graph.patch(path, changes);
  return path;
}

test.each<[string, Shape, () => Promise<string>]>([
  ['a user', USER_PROPERTIES, () => createAt('/users', tenant.newUser())],
  ['a group', GROUP_PROPERTIES, () => createAt('/groups', newGroup())],
  ['a domain', DOMAIN_PROPERTIES, newDomain],
  ['the organization', ORGANIZATION_PROPERTIES, async () => `/organization/${tenant.id}`],
  ['the policy', AUTHORIZATION_POLICY_PROPERTIES, async () => '/policies/authorizationPolicy'],
  ['a SAML federation', SAML_PROPERTIES, () => federated({})],
  ['an OpenID federation', OIDC_PROPERTIES, () => federated(OIDC_CLIENT)],
])(
  'every writable property of %s is read back, and may be sent back',
  async (_what, shape, make) => {
    const path = await make();
    const written = samplesOf(shape, ({ access }) => !access);
    await tenant.graph.patch(path, written);
    const names = Object.keys(shape).filter((name) => !name.includes('@'));
    const read = await tenant.graph.get(`${path}?$select=${names.join()}`);
    expect(read).toMatchObject(written);
    expect(names.filter((name) => !(name in read))).toEqual([]);
    const before = await logLength(tenant);
    await tenant.graph.patch(path, read);
    await tenant.graph.patch(path, written);
    expect(await logLength(tenant)).toBe(before);
  },
);

test('a new object takes them too, but nothing that promises a missing feature', async () => {
  const domain = { id: `${unique('d')}.test`, supportedServices: ['Email'] };
  expect(await tenant.graph.post('/domains', domain)).toMatchObject(domain);
  const { id } = await tenant.createUser(profile());
  expect(await tenant.graph.get(`/users/${id}?$select=*`)).toMatchObject(profile());
  const hired = `/users?$filter=employeeHireDate ge 2031-02-03T04:05:06Z and id eq ${id}`;
  expect(await listed(tenant.graph, hired)).toEqual([id]);
  const passwordProfile = { forceChangePasswordNextSignInWithMfa: true };
  expect(await outcome(tenant.graph, 'PATCH', `/users/${id}`, { passwordProfile })).toEqual(
    invalid('Tenantry has no second factor for a forced change of password'),
  );
});

test('a request changes only the extension attributes that it names', async () => {
  const attributes = (values: object) => ({ onPremisesExtensionAttributes: values });
  const { id } = await tenant.createUser(
    attributes({ extensionAttribute1: 'a', extensionAttribute2: 'b' }),
  );
  await tenant.graph.patch(
    `/users/${id}`,
    attributes({ extensionAttribute1: null, extensionAttribute15: 'c' }),
  );
  expect(await tenant.graph.get(`/users/${id}?$select=*`)).toMatchObject(
    attributes({ extensionAttribute1: null, extensionAttribute2: 'b', extensionAttribute15: 'c' }),
  );
});

test("a user's profile is no basic property, and goes with a purge", async () => {
  const [{ id }, reader] = await Promise.all([tenant.createUser(profile()), tenant.createUser()]);
  const { graph } = await (
    await createDelegatedClient(tenant, 'User.ReadBasic.All')
  ).signIn(reader);
  const basic = Object.keys(await graph.get(`/users/${id}?$select=*`));
  expect(basic.filter((name) => name in profile() || name === 'identities')).toEqual([]);
  expect(await outcome(graph, 'GET', "/users?$filter=ageGroup eq 'Minor'")).toEqual(DENIED);

  const history = async () => JSON.stringify(await tenant.ops.get(`/events?objectId=${id}`));
  expect(await history()).toContain('sample-aboutMe');
  await tenant.graph.delete(`/users/${id}`);
  await tenant.graph.delete(`/directory/deletedItems/${id}`);
  expect(await history()).not.toMatch(/sample-|2031/);
});

test("changing an administrator's profile needs that administrator's permissions", async () => {
  const { graph } = await tenant.createClient(['User.ReadWrite.All']);
  const path = `/users/${tenant.admin.userPrincipalName}`;
  for (const [name, value] of Object.entries(profile())) {
    expect((await graph.send('PATCH', path, { [name]: value })).status, name).toBe(403);
  }
});
