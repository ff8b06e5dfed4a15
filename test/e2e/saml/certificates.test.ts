import { X509Certificate } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { fetchMetadata, verifyToken } from '#federation';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { providerKey, SamlApp } from '../../support/saml.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';

const deployment = useDeployment();
const agent = new UserAgent();

let tenant: TestTenant, app: SamlApp, user: any, path: string;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  user = await tenant.createUser();
  app = await SamlApp.create(tenant);
  path = `/servicePrincipals/${app.ids.principalId}`;
  await app.signIn(user, agent);
});

const add = (at: string, body = {}, { applied } = tenant) =>
  applied.post(`${at}/addTokenSigningCertificate`, body);

async function listedAt(url: string) {
  const document = (await (await fetch(url)).text()).replace(/<Signature .*<\/Signature>/, '');
  return [...new Set(document.match(/(?<=<X509Certificate>)[^<]+/g))];
}

test('a certificate is two keys and a password, and its private key is in no view', async () => {
  const { key, keyId, thumbprint, endDateTime } = app.certificate;
  const certificate = new X509Certificate(Buffer.from(key, 'base64'));
  expect(certificate.fingerprint.replaceAll(':', '')).toBe(thumbprint);
  expect(Date.parse(certificate.validTo)).toBe(Date.parse(endDateTime));
  expect((Date.parse(endDateTime) - Date.now()) / 86_400_000).toBeCloseTo(1095.5, -0.5);
  const principal = await tenant.graph.get(`${path}?$select=*`);
  expect(principal).toMatchObject({
    keyCredentials: [
      { usage: 'Verify', key, customKeyIdentifier: thumbprint },
      { usage: 'Sign', key: null, keyId, customKeyIdentifier: thumbprint },
    ],
    passwordCredentials: [{ keyId, secretText: null, customKeyIdentifier: thumbprint }],
  });
  const [events, delta] = [
    await tenant.ops.list('/events'),
    await tenant.graph.list('/servicePrincipals/delta'),
  ];
  expect(JSON.stringify(events)).toContain(thumbprint);
  expect(JSON.stringify([principal, events, delta])).not.toMatch(/"k1\.|BADANBgkqhkiG9w0BAQEFAASC/);

  await app.patchPrincipal({
    keyCredentials: principal.keyCredentials.map((each: object) => ({ ...each, usage: 'Verify' })),
  });
  expect((await tenant.graph.get(path)).keyCredentials).toEqual(principal.keyCredentials);
});

test('what would not sign is refused', async () => {
  await expect(add(path, { displayName: 'Example' })).rejects.toThrow("starts with 'CN='");
  await expect(add(path, { endDateTime: '2099-01-01T00:00:00Z' })).rejects.toThrow(
    'within 3 years',
  );
  await expect(add(path, { endDateTime: '2020-01-01T00:00:00Z' })).rejects.toThrow('in the future');
  await expect(
    app.patchPrincipal({ preferredTokenSigningKeyThumbprint: 'A'.repeat(40) }),
  ).rejects.toThrow('has made for this');
  const keyCredential = { ...(await providerKey()).credential, usage: 'Sign' };
  await expect(tenant.graph.post(`${path}/addKey`, { keyCredential })).rejects.toThrow(
    'usage Sign',
  );
});

test("two tenants use one vendor's entity id, and neither can sign for the other", async () => {
  const other = await deployment.createTenant();
  const twin = await SamlApp.create(other, { entityId: app.entityId, replyUrl: app.replyUrl });
  const { profile, visit } = await twin.signIn(await other.createUser());
  expect(profile.issuer).toBe(twin.issuer);
  expect((await app.signIn(user, agent)).profile.issuer).toBe(app.issuer);
  await expect(app.provider().validatePostResponseAsync(visit.form!.fields)).rejects.toThrow(
    /signature/i,
  );
  expect((await agent.open(twin.requestUrl())).code).toBe('AADSTS50020');
  const scope = `${app.entityId}/.default`;
  expect((await other.requestToken(other.client, scope)).status).toBe(400);
});

test('a new certificate is published before it signs, and no key stands in for a removed one', async () => {
  const next = await add(path, { displayName: 'CN=Next, "quoted"' });
  expect(await listedAt(app.metadataUrl)).toEqual([app.certificate.key, next.key]);
  await app.signIn(user, agent);

  await app.patchPrincipal({ preferredTokenSigningKeyThumbprint: next.thumbprint.toLowerCase() });
  expect(await listedAt(app.metadataUrl)).toEqual([next.key, app.certificate.key]);
  await app.signIn(user, agent, { idpCert: next.key });

  await tenant.applied.post(`${path}/removeKey`, { keyId: next.keyId });
  expect(await listedAt(app.metadataUrl)).toEqual([app.certificate.key]);
  expect(JSON.stringify((await tenant.graph.get(path)).passwordCredentials)).not.toContain(
    next.keyId,
  );
  expect((await new UserAgent().open(app.requestUrl())).code).toBe('AADSTS50146');
  const wsfed = signInUrl(deployment, { tenant: tenant.id, wtrealm: app.entityId });
  expect((await agent.open(wsfed)).code).toBe('AADSTS50146');
});

test("a WS-Federation principal moves to its own certificate, and may then use another tenant's realm", async () => {
  const realm = `https://${unique('vendor')}.test/`;
  await (await deployment.createTenant()).createPrincipal({ servicePrincipalNames: [realm] });
  const { id, appId } = await tenant.createPrincipal({ servicePrincipalNames: [realm] });
  const url = signInUrl(deployment, { tenant: tenant.id, wtrealm: realm });
  const shared = `${app.issuer}FederationMetadata/2007-06/FederationMetadata.xml`;
  const own = `${shared}?appid=${appId}`;
  const { key, thumbprint } = await add(`/servicePrincipals/${id}`);
  expect(await listedAt(own)).toEqual([...(await listedAt(shared)), key]);
  expect((await agent.open(url)).code).toBe('ACS50001');

  await tenant.applied.patch(`/servicePrincipals/${id}`, {
    preferredTokenSigningKeyThumbprint: thumbprint,
  });
  expect(await listedAt(own)).toEqual([key]);
  const { wresult } = await agent.open(url);
  const verifiedBy = async (metadataUrl: string) => {
    const { entityId: issuer, signingCertificates: certificates } =
      await fetchMetadata(metadataUrl);
    return verifyToken(wresult!, { issuer, audience: realm, certificates, now: new Date() }).nameId;
  };
  expect(await verifiedBy(own)).toMatch(/^[\w-]{43}$/);
  await expect(verifiedBy(shared)).rejects.toThrow('trusted key');
});

test('a certificate that is about to expire shows in the metric and the log, and then stops sign-in', async () => {
  const { thumbprint, endDateTime } = await add(path, {
    endDateTime: new Date(Date.now() + 5_000).toISOString(),
  });
  await app.patchPrincipal({ preferredTokenSigningKeyThumbprint: thumbprint });
  await eventually(async () => {
    const { text } = await deployment.ops.send('GET', `${deployment.urls.directory}/metrics`);
    expect(text).toContain(
      `\ntenantry_principal_certificate_expiry_timestamp_seconds ${Date.parse(endDateTime) / 1000}\n`,
    );
    expect(deployment.logs).toMatch(new RegExp(`${app.ids.principalId}.*needs replacing`));
    expect((await agent.open(app.requestUrl())).words).toMatch(/AADSTS50146: .* expired at/);
  });
  expect(await listedAt(app.metadataUrl)).toEqual([app.certificate.key]);
});
