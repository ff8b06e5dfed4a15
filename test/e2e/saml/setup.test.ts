import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { SAML, type SamlConfig } from '@node-saml/node-saml';
import { expect, onTestFinished, test } from 'vitest';
import { providerMetadata } from '../../support/provider-metadata.js';
import { providerKey, responseIn } from '../../support/saml.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { UserAgent } from '../../support/user-agent.js';
import { scratchFile, Shell } from '../cli/shell.js';

const deployment = useSharedDeployment();
const key = await providerKey();

/** A service provider that signs its requests and wants its assertions encrypted. */
function strictProvider() {
  const origin = `https://${unique('sp')}.test`;
  const config = {
    issuer: `${origin}/metadata`,
    callbackUrl: `${origin}/acs`,
    logoutCallbackUrl: `${origin}/slo`,
    privateKey: key.pem,
    decryptionPvk: key.pem,
    signatureAlgorithm: 'sha256',
  } satisfies Partial<SamlConfig>;
  const pem = key.certificate.toString();
  const xml = providerMetadata(origin, { ...config, publicCerts: pem, decryptionCert: pem });
  const signIn = async (tenant: TestTenant, entryPoint: string, idpCert: string) => {
    const provider = new SAML({ ...config, entryPoint, idpCert });
    const url = await provider.getAuthorizeUrlAsync('', undefined, {});
    const user = await tenant.createUser();
    const visit = await new UserAgent().signIn(url, user);
    expect(responseIn(visit)).toContain('EncryptedAssertion');
    const { profile } = await provider.validatePostResponseAsync(visit.form!.fields);
    expect(profile!.nameID).toBe(user.userPrincipalName);
    return profile!;
  };
  return { origin, xml, signIn };
}

test("from node-saml's metadata to a sign-in, and through a rollover", async () => {
  const tenant = await deployment.createTenant();
  const [shell, sp] = [Shell.in(tenant), strictProvider()];
  const file = scratchFile('wiki.xml', Buffer.from(`\ufeff${sp.xml}`, 'utf16le'));
  const { saml, appId } = await shell.json(`sp create Wiki --wait --saml-metadata ${file}`);
  const [first] = saml.certificates;
  expect((await sp.signIn(tenant, saml.signInUrl, first.pem)).issuer).toBe(saml.entityId);
  expect(await tenant.graph.get(`/applications(appId='${appId}')`)).toMatchObject({
    web: { logoutUrl: `${sp.origin}/slo`, redirectUriSettings: [{ index: 1 }] },
    requestSignatureVerification: { isSignedRequestRequired: true },
  });
  const shown = await shell.text('sp saml Wiki');
  for (const value of [saml.metadataUrl, saml.launchUrl, first.pem.trim()])
    expect(shown).toContain(value);
  expect(await shell.refused(1, `sp create Other --saml-metadata ${file}`)).toContain(
    '"Wiki" has the entity id',
  );

  expect(await shell.json('sp credential list Wiki')).toEqual([]);

  const command = 'sp signing-certificate';
  const next = await shell.json(`${command} stage Wiki --wait`);
  await sp.signIn(tenant, saml.signInUrl, first.pem);
  expect(await shell.refused(1, `${command} remove Wiki ${first.thumbprint}`)).toContain('--force');
  await shell.text(`${command} activate Wiki ${next.thumbprint.toLowerCase()} --wait`);
  await shell.text(`${command} remove Wiki ${first.thumbprint}`);
  await sp.signIn(tenant, saml.signInUrl, next.pem);
  expect(await shell.json(`${command} list Wiki`)).toEqual([{ ...next, state: 'active' }]);
});

test('a refusal leaves nothing behind, and the server calls no private address', async () => {
  const tenant = await deployment.createTenant();
  const setUp = (body: object) => tenant.graph.send('POST', '/tenantry/setUpSamlApplication', body);
  const before = await tenant.graph.list('/applications');
  const origin = `https://${unique('sp')}.test`;
  await tenant.createPrincipal({ servicePrincipalNames: [`${origin}/metadata`] });
  expect((await setUp({ document: btoa(providerMetadata(origin)) })).status).toBeOneOf([400, 409]);
  const own = await setUp({ url: `${deployment.urls.directory}/metadata.xml` });
  expect(own.status).toBe(400);
  expect((await setUp({})).status).toBe(400);
  expect(await tenant.graph.list('/applications')).toEqual(before);
});

test('apply sets it up, and then changes nothing', async () => {
  const tenant = await deployment.createTenant();
  const sp = strictProvider();
  const applications = [
    { displayName: 'Wiki', samlMetadata: { file: scratchFile('sp.xml', sp.xml) } },
  ];
  const principal = {
    displayName: 'Wiki',
    preferredSingleSignOnMode: 'saml',
    signingCertificate: true,
    tokenPolicy: { claims: { plan: { value: 'gold' } } },
  };
  const file = {
    tenants: [{ domain: tenant.domain, applications, servicePrincipals: [principal] }],
  };
  const apply = () => Shell.of(deployment).piping(JSON.stringify(file)).json('apply -');
  await apply();
  expect((await apply()).changes).toEqual([]);
  const { id, saml } = await Shell.in(tenant).json('sp saml Wiki');
  expect((await sp.signIn(tenant, saml.signInUrl, saml.certificates[0].pem)).plan).toBe('gold');

  await tenant.graph.patch(`/servicePrincipals/${id}`, {
    preferredTokenSigningKeyThumbprint: null,
  });
  expect((await apply()).changes).toMatchObject([{ what: 'signing certificate of Wiki' }]);
  expect((await Shell.in(tenant).json('sp saml Wiki')).saml).toEqual(saml);
});

test('the command line takes the metadata from a URL too', async () => {
  const [tenant, sp] = [await deployment.createTenant(), strictProvider()];
  const server = createServer((_request, response) => response.end(sp.xml)).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/metadata`;
  const { saml } = await Shell.in(tenant).json(`sp create Wiki --wait --saml-metadata ${url}`);
  const { issuer } = await sp.signIn(tenant, saml.signInUrl, saml.certificates[0].pem);
  expect(issuer).toBe(saml.entityId);
});
