import { expect, it } from 'vitest';
import { fetchMetadata, thumbprint } from '#federation';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';

const deployment = useDeployment();

it('stages, promotes and retires a key, and metadata, JWKS and tokens follow each step', async () => {
  const tenant = await deployment.createTenant();
  const { ops, urls } = deployment;
  const published = async () => {
    const { keys } = await new Api(urls.sts).get(`/${tenant.id}/discovery/v2.0/keys`);
    const metadata = await fetchMetadata(
      `${urls.sts}/${tenant.id}/FederationMetadata/2007-06/FederationMetadata.xml`,
    );
    const kids = keys.map((key: any) => key.kid);
    expect(
      metadata.signingCertificates.map((certificate) => thumbprint(certificate).toLowerCase()),
    ).toEqual(kids);
    return kids;
  };
  const signer = async () => {
    const [header] = (await tenant.requestToken(tenant.client)).body.access_token.split('.');
    return JSON.parse(Buffer.from(header, 'base64url').toString()).kid;
  };
  const listing = await ops.send('GET', '/keys');
  expect(listing.text).not.toMatch(/sealed|private/i);
  const [first] = listing.body.value;
  expect((await ops.send('POST', '/keys/promote')).status).toBe(400);

  const next = await ops.post('/keys/stage');
  expect(await published()).toEqual([first.kid, next.kid]);
  expect(await signer()).toBe(first.kid);
  expect((await ops.send('POST', '/keys/stage')).status).toBe(409);

  expect(await ops.post('/keys/promote')).toMatchObject({ kid: next.kid, state: 'active' });
  expect(await published()).toEqual([next.kid, first.kid]);
  expect(await signer()).toBe(next.kid);
  expect((await tenant.graph.send('GET', '/users')).status).toBe(200);
  expect((await ops.send('DELETE', `/keys/${next.kid}`)).status).toBe(400);

  await ops.delete(`/keys/${first.thumbprint}`);
  expect(await published()).toEqual([next.kid]);
  await eventually(async () => expect((await tenant.graph.send('GET', '/users')).status).toBe(401));
  expect((await (await tenant.graphAs(tenant.client)).send('GET', '/users')).status).toBe(200);
  expect((await ops.post('/tenants/system/sync/verify')).consistent).toBe(true);
});
