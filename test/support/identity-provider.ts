import { createRequire } from 'node:module';
import express from 'express';
import { CLAIM } from '#federation';
import { html } from '#markup';
import { createSigningKey, privateKeyPem } from '../../libs/federation/src/testing/signing-key.js';
import { APPLIED } from './http.js';
import { serveOnLoopback } from './loopback-server.js';
import { unique, type TestTenant } from './tenant.js';

const require = createRequire(import.meta.url);
const wsfed = require('wsfed');
// The library with which wsfed signs. wsfed itself sends only SAML 1.1.
const saml = createRequire(require.resolve('wsfed'))('saml');

const COOKIE = 'provider-account';

export interface ProviderAccount {
  userPrincipalName: string;
  onPremisesImmutableId: string;
}

/** Returns once sign-in knows the domain as verified. */
export async function addDomain(tenant: TestTenant, domain: string) {
  await tenant.applied.post('/domains', { id: domain });
  await tenant.ops.with(APPLIED).post(`/domains/${domain}/verify`);
}

function claimsOf(account: ProviderAccount) {
  return {
    [CLAIM.adfsImmutableId]: account.onPremisesImmutableId,
    [CLAIM.adfsUpn]: account.userPrincipalName,
  };
}

/**
 * A tenant's own WS-Federation provider, made of npm's `wsfed`. It is on 127.0.0.1, which is another
 * site than localhost. Its form takes `account`, a user name, and no password.
 */
export async function startIdentityProvider(tokenType: 'saml11' | 'saml20' = 'saml11') {
  const signingKey = await createSigningKey('provider.test');
  const signer = { cert: signingKey.certificate.toString(), key: privateKeyPem(signingKey) };
  const issuer = `urn:${unique('provider')}.test`;
  const accounts = new Map<string, ProviderAccount>();
  /** The query of every request so far. */
  const requests: Record<string, string>[] = [];

  /** A signed `wresult`. The options are those of the `saml` package. */
  function token(account: ProviderAccount, options: object = {}): string {
    const assertion = (tokenType === 'saml11' ? saml.Saml11 : saml.Saml20).create({
      ...signer,
      issuer,
      audiences: 'urn:federation:MicrosoftOnline',
      lifetimeInSeconds: 600,
      nameIdentifier: account.onPremisesImmutableId,
      attributes: claimsOf(account),
      ...options,
    });
    const trust = 'xmlns:t="http://schemas.xmlsoap.org/ws/2005/02/trust"';
    return `<t:RequestSecurityTokenResponse ${trust}><t:RequestedSecurityToken>${assertion}</t:RequestedSecurityToken></t:RequestSecurityTokenResponse>`;
  }

  const form = require('wsfed/lib/templates').form;
  const issue = wsfed.auth({
    ...signer,
    issuer,
    getPostURL: (_realm: string, wreply: string, _request: unknown, done: any) =>
      done(null, wreply),
    profileMapper: (account: ProviderAccount) => ({
      getClaims: () => claimsOf(account),
      getNameIdentifier: () => ({ nameIdentifier: account.onPremisesImmutableId }),
    }),
    ...(tokenType === 'saml20' && {
      responseHandler: (response: any, callback: string, wctx: string) => {
        const { user, query } = response.req;
        response.send(form({ callback, wctx, wresult: token(user, { audiences: query.wtrealm }) }));
      },
    }),
  });

  const app = express().use(express.urlencoded());
  app.get('/FederationMetadata.xml', wsfed.metadata({ ...signer, issuer, endpointPath: '/wsfed' }));
  app.all('/wsfed', (request: any, response, next) => {
    requests.push({ ...request.query });
    if (request.query.wa === 'wsignout1.0') {
      return response.clearCookie(COOKIE).redirect(request.query.wreply);
    }
    const remembered = new RegExp(`${COOKIE}=([^;]+)`).exec(request.headers.cookie ?? '')?.[1];
    const signedIn = request.query.wfresh === '0' ? '' : decodeURIComponent(remembered ?? '');
    const name = request.body?.account ?? signedIn;
    request.user = accounts.get(name);
    if (request.user)
      return issue(request, response.cookie(COOKIE, name, { sameSite: 'lax' }), next);
    const prompt = html`<html>
      <body>
        <form method="post" action="${request.originalUrl}">
          <input name="account" /><button>Sign in here</button>
        </form>
      </body>
    </html>`;
    return response.send(prompt.toString());
  });
  const { url, close } = await serveOnLoopback(app);

  return {
    url,
    issuer,
    signingKey,
    requests,
    token,
    metadataUrl: `${url}/FederationMetadata.xml`,

    /** Adds a verified domain to the tenant, unless it is given one, and federates it here. */
    async federate(tenant: TestTenant, properties: object = {}, existing?: string) {
      const domain = existing ?? `${unique('federated')}.test`;
      if (!existing) await addDomain(tenant, domain);
      const { id } = await tenant.applied.post(`/domains/${domain}/federationConfiguration`, {
        issuerUri: issuer,
        passiveSignInUri: `${url}/wsfed`,
        signingCertificate: signingKey.certificate.raw.toString('base64'),
        preferredAuthenticationProtocol: 'wsFed',
        ...properties,
      });
      return { domain, id: id as string };
    },

    /** A user both here and in the directory. */
    async createUser(tenant: TestTenant, domain: string, properties: object = {}) {
      const account = {
        userPrincipalName: `${unique('user')}@${domain}`,
        onPremisesImmutableId: Buffer.from(unique('16-bytes')).toString('base64'),
      };
      const user = await tenant.createUser({
        ...account,
        passwordProfile: undefined,
        ...properties,
      });
      accounts.set(account.userPrincipalName, account);
      return { ...account, id: user.id as string };
    },

    close,
  };
}
