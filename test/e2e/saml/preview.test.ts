import { decodeJwt } from 'jose';
import { expect, test } from 'vitest';
import { CONSOLE_APP_ID } from '#domain';
import { OidcApp } from '../../support/oidc.js';
import { SamlApp } from '../../support/saml.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';

const deployment = useSharedDeployment();

const pathOf = (appId: string, user: { id: string }, protocol = 'saml') =>
  `/servicePrincipals(appId='${appId}')/tokenPreview?forUser=${user.id}&protocol=${protocol}`;

async function previewOf(tenant: TestTenant, ...asked: Parameters<typeof pathOf>) {
  const { claims, ...rest } = await tenant.graph.get(pathOf(...asked));
  return { ...rest, claims: Object.fromEntries(claims.map((c: any) => [c.name, c.values.join()])) };
}

test('it has the claims of a real SAML sign-in, or the refusal', async () => {
  const tenant = await deployment.createTenant();
  const user = await tenant.createUser();
  const tokenPolicy = { claims: { plan: { value: 'gold' } } };
  const app = await SamlApp.create(tenant, { principal: { tokenPolicy } });
  const { appId } = app.ids;
  const { profile } = await app.signIn(user, undefined, { identifierFormat: null });
  expect((await previewOf(tenant, appId, user)).claims).toEqual({
    Issuer: profile.issuer,
    Audience: app.entityId,
    NameID: profile.nameID,
    'NameID format': profile.nameIDFormat,
    ...(profile.attributes as object),
  });
  expect((await previewOf(tenant, appId, user, 'wsFed')).claims.plan).toBe('gold');

  await app.patchPrincipal({ appRoleAssignmentRequired: true });
  for (const protocol of ['saml', 'wsFed', 'oidc']) {
    const { refusal, claims } = await previewOf(tenant, appId, user, protocol);
    expect([refusal.code, claims]).toEqual(['AADSTS50105', {}]);
  }
  expect((await previewOf(tenant, CONSOLE_APP_ID, user, 'wsFed')).claims).toEqual({});
});

test('it has the claims of a real ID token', async () => {
  const tenant = await deployment.createTenant();
  const [user, app] = [await tenant.createUser(), await OidcApp.register(tenant)];
  const { claims, notes } = await previewOf(tenant, app.appId, user, 'oidc');
  expect(notes).toEqual([expect.stringContaining('consent')]);
  const { body } = await app.redeem(await app.code(user, { scope: 'openid profile email' }));
  expect(claims.preferred_username).toBe(user.userPrincipalName);
  expect(decodeJwt(body.id_token)).toMatchObject(claims);
});

test('it needs the right to read both, in their own tenant', async () => {
  const [tenant, other] = [await deployment.createTenant(), await deployment.createTenant()];
  const [user, { ids }] = [await tenant.createUser(), await SamlApp.create(tenant)];
  const statusAs = async (...permissions: Parameters<TestTenant['createClient']>) => {
    const graph = await tenant.graphAs(await tenant.createClient(...permissions));
    return (await graph.send('GET', pathOf(ids.appId, user))).status;
  };
  expect(await statusAs(['Application.Read.All'])).toBe(403);
  expect(await statusAs(['User.Read.All'])).toBe(403);
  expect(await statusAs(['Application.Read.All', 'User.Read.All'])).toBe(200);
  const stranger = await other.createUser();
  expect((await tenant.graph.send('GET', pathOf(ids.appId, stranger))).status).toBe(404);

  const body = new URLSearchParams({ ticket: 'made-up' });
  const direct = await fetch(`${deployment.urls.sts}/${tenant.id}/oauth2/token-preview`, {
    method: 'POST',
    body,
  });
  expect(await direct.json()).toEqual({ preview: null });
});
