import { SignJWT } from 'jose';
import { expect } from 'vitest';
import { LEGACY_GRAPH_APP_ID, STS_APP_ID } from '#domain';
import type { Deployment } from '../../support/deployment.js';
import { Api, postForm } from '../../support/http.js';
import { SamlApp } from '../../support/saml.js';
import { signInUrl, tokenOf, UserAgent } from '../../support/user-agent.js';
import { GRAPH_PRINCIPAL } from '../graph/scene.js';
import { REPLY, scene } from '../sign-in/scene.js';

/** A tenant with each kind of secret, and a way to see what a deployment makes of them. */
export async function keepsakes(origin: Deployment) {
  const app = { keyCredentials: [{ type: 'Symmetric', usage: 'Verify' }] };
  const person = { displayName: 'Zoë "Example"\u{1F600}' };
  const site = await scene(origin, { app, user: person });
  const { tenant, user, principal } = site;
  const vendor = await SamlApp.create(tenant);
  const group = await tenant.createGroup();
  await tenant.addMember(`/groups/${group.id}`, user.id);
  await tenant.applied.post('/oauth2PermissionGrants', {
    clientId: principal.id,
    resourceId: (await tenant.graph.get(GRAPH_PRINCIPAL)).id,
    ...{ consentType: 'Principal', principalId: user.id, scope: 'openid' },
  });

  async function useSymmetricKey(sts: string) {
    const named = (appId: string) => `${appId}/localhost@${tenant.id}`;
    const assertion = await new SignJWT({ iss: `${principal.appId}@${tenant.id}` })
      .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
      .setAudience(named(STS_APP_ID))
      .setNotBefore('0s')
      .setExpirationTime('5m')
      .sign(Buffer.from(principal.keyCredentials[0].key, 'base64'));
    const grant_type = 'http://oauth.net/grant_type/jwt/1.0/bearer';
    const resource = named(LEGACY_GRAPH_APP_ID);
    return postForm(`${sts}/tokens/OAuth/2`, { grant_type, resource, assertion });
  }

  /** Fails unless the password, both credentials and a principal's certificate work. Returns what must never change. */
  async function seenOn(deployment: Pick<Deployment, 'urls'>) {
    const { sts, directory } = deployment.urls;
    const url = signInUrl(deployment, { wtrealm: principal.realm, wreply: REPLY });
    const agent = new UserAgent();
    const visit = await agent.signIn(url, user);
    const launched = await agent.open(`${sts}/${tenant.id}/launch/${vendor.ids.appId}`);
    const { profile } = await vendor.provider().validatePostResponseAsync(launched.form!.fields);
    expect(profile?.nameID).toBe(user.userPrincipalName);
    const { nameId, claims } = await tokenOf(visit, { id: tenant.id, deployment }, principal.realm);
    expect(nameId).toBeTruthy();
    expect((await useSymmetricKey(sts)).status).toBe(200);
    const { body } = await postForm(`${sts}/${tenant.id}/oauth2/v2.0/token`, {
      grant_type: 'client_credentials',
      client_id: tenant.client.clientId,
      client_secret: tenant.client.clientSecret,
      scope: 'https://graph.microsoft.com/.default',
    });
    const graph = new Api(`${directory}/v1.0`, { authorization: `Bearer ${body.access_token}` });
    const { keys } = await new Api(sts).get(`/${tenant.id}/discovery/v2.0/keys`);
    return {
      nameId,
      claims,
      // A key's issuer follows the origin.
      signingKeys: keys.map((key: object) => ({ ...key, issuer: undefined })),
      users: await graph.list('/users'),
      // Not the console's, whose reply URL follows the origin.
      principals: await graph.list(`/servicePrincipals?$filter=appId eq '${principal.appId}'`),
      consents: await graph.list(`/users/${user.id}/oauth2PermissionGrants`),
      members: await graph.list(`/groups/${group.id}/members`),
    };
  }

  return { ...site, seenOn };
}
