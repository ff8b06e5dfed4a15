import express from 'express';
import { exportJWK, generateKeyPair } from 'jose';
import Provider from 'oidc-provider';
import { addDomain } from './identity-provider.js';
import { serveOnLoopback } from './loopback-server.js';
import { unique, type TestTenant } from './tenant.js';

export const CLIENT_SECRET = 'a secret: with +&% in it';

/**
 * A tenant's own OpenID provider, made of node-oidc-provider, on 127.0.0.1. Its form takes `sub`,
 * `amr`, and any claims of the user as JSON in `claims`.
 */
export async function startOpenIdProvider() {
  const app = express();
  const { url: issuer, close } = await serveOnLoopback(app);
  const accounts = new Map<string, object>();
  const clients: any[] = [];
  let [oidc, handle]: any[] = [];

  const provider = {
    issuer,
    /** The query of every authorization and sign-out request so far. */
    requests: [] as Record<string, string>[],
    /** How many codes have been presented. */
    redemptions: 0,
    key: undefined as any,
    /** Stands between the provider and login, and may swap an ID token. */
    swap: undefined as ((idToken: string) => Promise<string>) | undefined,

    /** Starts again with a new key, as a rollover does. */
    async roll() {
      const { privateKey } = await generateKeyPair('ES256', { extractable: true });
      provider.key = { ...(await exportJWK(privateKey)), kid: unique('key'), alg: 'ES256' };
      restart();
    },

    /** Adds a verified domain to the tenant, and federates it here as a client of its own. */
    async federate(tenant: TestTenant, properties: object = {}) {
      const domain = `${unique('oidc')}.test`;
      const { login } = tenant.deployment.urls;
      clients.push({
        client_id: domain,
        client_secret: CLIENT_SECRET,
        id_token_signed_response_alg: 'ES256',
        redirect_uris: [`${login}/login/oidc/callback/${domain}`],
        post_logout_redirect_uris: [`${login}/login/oidc/signed-out`],
      });
      restart();
      await addDomain(tenant, domain);
      const path = `/domains/${domain}/federationConfiguration`;
      const { id } = await tenant.applied.post(path, {
        preferredAuthenticationProtocol: 'oidc',
        issuerUri: issuer,
        clientId: domain,
        clientSecret: CLIENT_SECRET,
        ...properties,
      });
      return { domain, configuration: `${path}/${id}` };
    },

    close,
  };

  function restart() {
    oidc = new Provider(issuer, {
      clients,
      jwks: { keys: [provider.key] },
      claims: {
        openid: ['sub', 'amr'],
        email: ['email', 'email_verified'],
        profile: ['name', 'preferred_username'],
      },
      findAccount: (_context: unknown, sub: string) => ({
        accountId: sub,
        claims: () => ({ sub, ...accounts.get(sub) }),
      }),
      features: {
        devInteractions: { enabled: false },
        // Its own page loads a font from the internet.
        rpInitiatedLogout: {
          logoutSource(context: any, form: string) {
            context.body = `<html><body>${form}</body></html>`;
          },
        },
      },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    });
    oidc.use(async (context: any, next: () => Promise<void>) => {
      if (/^\/(auth|session\/end)$/.test(context.path)) provider.requests.push(context.query);
      if (context.path === '/token') provider.redemptions++;
      await next();
      if (provider.swap && context.body?.id_token) {
        context.body.id_token = await provider.swap(context.body.id_token);
      }
    });
    handle = oidc.callback();
  }

  app.get('/interaction/:id', (_request, response) => {
    response.send('<html><body><form method="post"><input name="sub" /></form></body></html>');
  });
  app.post('/interaction/:id', express.urlencoded(), async (request, response) => {
    const { sub: accountId, amr = 'pwd', claims = '{}', error } = request.body;
    if (error) return oidc.interactionFinished(request, response, { error });
    accounts.set(accountId, JSON.parse(claims));
    const { params } = await oidc.interactionDetails(request, response);
    const grant = new oidc.Grant({ accountId, clientId: params.client_id });
    grant.addOIDCScope(params.scope);
    const result = {
      login: { accountId, amr: amr.split(' ') },
      consent: { grantId: await grant.save() },
    };
    return oidc.interactionFinished(request, response, result);
  });
  app.use((request, response) => handle(request, response));
  await provider.roll();
  return provider;
}
