import { randomUUID } from 'node:crypto';
import express from 'express';
import samlify from 'samlify';
import {
  federationSettingsOf,
  NAME_ID_FORMAT,
  readProviderMetadata,
  SAML_BINDING,
} from '#federation';
import { html } from '#markup';
import { createSigningKey, privateKeyPem } from '../../libs/federation/src/testing/signing-key.js';
import { addDomain } from './identity-provider.js';
import { serveOnLoopback } from './loopback-server.js';
import { unique, type TestTenant } from './tenant.js';

// samlify brings no schema validator. test/interop/upstream-saml.test.ts validates what login sends.
samlify.setSchemaValidator({ validate: async () => 'not validated' });

const PASSWORD_CLASS = 'urn:oasis:names:tc:SAML:2.0:ac:classes:Password';

const AUTHN_STATEMENT =
  '<saml:AuthnStatement AuthnInstant="{AuthnInstant}" SessionIndex="session-1"><saml:AuthnContext><saml:AuthnContextClassRef>{ContextClass}</saml:AuthnContextClassRef></saml:AuthnContext></saml:AuthnStatement>';
const ATTRIBUTES =
  '<saml:AttributeStatement><saml:Attribute Name="IDPEmail"><saml:AttributeValue>{IDPEmail}</saml:AttributeValue></saml:Attribute></saml:AttributeStatement>';

/** What a redirect's signature covers, and its parameters, as samlify takes them. */
function redirected({ query, originalUrl }: express.Request) {
  const pairs = originalUrl.split('?')[1]!.split('&');
  return {
    query,
    octetString: pairs.filter((pair) => !pair.startsWith('Signature=')).join('&'),
  } as any;
}

/**
 * A tenant's own SAML provider, made of samlify, on 127.0.0.1. Its form takes the values of the
 * response's template, such as `NameID`, and no password.
 */
export async function startSamlProvider({ binding = 'redirect', wantsSigned = false } = {}) {
  const app = express().use(express.urlencoded());
  const { url, close } = await serveOnLoopback(app);
  const issuer = `urn:${unique('saml-provider')}.test`;
  const newEntity = async (entityID = issuer) => {
    const key = await createSigningKey('provider.test');
    return samlify.IdentityProvider({
      entityID,
      privateKey: privateKeyPem(key),
      signingCert: key.certificate.toString(),
      wantAuthnRequestsSigned: wantsSigned,
      wantLogoutRequestSigned: true,
      wantLogoutResponseSigned: true,
      nameIDFormat: [NAME_ID_FORMAT.persistent],
      singleSignOnService: [{ Binding: SAML_BINDING[binding as 'post'], Location: `${url}/sso` }],
      singleLogoutService: [{ Binding: SAML_BINDING.redirect, Location: `${url}/slo` }],
    });
  };
  let entity = await newEntity();
  /** Login, as its own metadata describes it. It is that of the domain that was federated last. */
  let login: ReturnType<typeof samlify.ServiceProvider>;
  const pendingRequests = new Map<string, any>();

  const provider = {
    url,
    issuer,
    metadataUrl: `${url}/metadata`,
    /** Every message that samlify has accepted, as XML. */
    messages: [] as string[],
    metadataReads: 0,
    isMetadataDown: false,

    /** Takes a new key, as a rollover does. */
    async roll(entityId?: string) {
      entity = await newEntity(entityId);
    },

    /** Adds a verified domain to the tenant, and federates it here. */
    async federate(tenant: TestTenant, properties: object = {}) {
      const domain = `${unique('saml')}.test`;
      await addDomain(tenant, domain);
      const settings = federationSettingsOf(readProviderMetadata(entity.getMetadata()));
      const path = `/domains/${domain}/federationConfiguration`;
      const { id } = await tenant.applied.post(path, { ...settings, ...properties });
      const own = await fetch(`${tenant.deployment.urls.login}/login/saml/metadata/${domain}`);
      const signing = { wantLogoutRequestSigned: true, wantLogoutResponseSigned: true };
      login = samlify.ServiceProvider({ metadata: await own.text(), ...signing });
      return { domain, configuration: `${path}/${id}` };
    },

    logoutUrl: (logoutNameID: string) =>
      entity.createLogoutRequest(login, 'redirect', { logoutNameID }, 'at-provider').context,

    close,
  };

  app.get('/metadata', (_request, response) => {
    provider.metadataReads++;
    response.status(provider.isMetadataDown ? 503 : 200).send(entity.getMetadata());
  });
  app.all('/sso', async (request, response) => {
    const envelope = binding === 'post' ? { body: request.body } : redirected(request);
    const parsed = await entity.parseLoginRequest(login, binding, envelope);
    const { RelayState } = request.body ?? request.query;
    provider.messages.push(parsed.samlContent);
    pendingRequests.set(RelayState, parsed);
    const form = html`<form method="post" action="/answer">
      <input type="hidden" name="RelayState" value="${RelayState}" />
      <input name="NameID" /><button>Sign in here</button>
    </form>`;
    response.send(`<html><body>${form.toString()}</body></html>`);
  });
  app.post('/answer', async ({ body: { RelayState, ...chosen } }, response) => {
    const parsed = pendingRequests.get(RelayState);
    const { assertionConsumerServiceUrl: replyUrl, id } = parsed.extract.request;
    const [now, soon] = [0, 300_000].map((ms) => new Date(Date.now() + ms).toISOString());
    const values = {
      ID: `_${randomUUID()}`,
      AssertionID: `_${randomUUID()}`,
      InResponseTo: id,
      Issuer: issuer,
      Audience: parsed.extract.issuer,
      Destination: replyUrl,
      SubjectRecipient: replyUrl,
      IssueInstant: now,
      AuthnInstant: now,
      ConditionsNotBefore: now,
      ConditionsNotOnOrAfter: soon,
      SubjectConfirmationDataNotOnOrAfter: soon,
      NameIDFormat: NAME_ID_FORMAT.persistent,
      ContextClass: PASSWORD_CLASS,
      StatusCode: 'urn:oasis:names:tc:SAML:2.0:status:Success',
      ...chosen,
    };
    const fill = (template: string) => {
      const whole = template
        .replace('{AuthnStatement}', AUTHN_STATEMENT)
        .replace('{AttributeStatement}', chosen.IDPEmail ? ATTRIBUTES : '');
      return { id: values.ID, context: samlify.SamlLib.replaceTagsByValue(whole, values) };
    };
    const { context } = await entity.createLoginResponse(login, parsed, 'post', {}, fill);
    const form = html`<form method="post" action="${replyUrl}">
      <input type="hidden" name="SAMLResponse" value="${context}" />
      <input type="hidden" name="RelayState" value="${RelayState}" /><button>Go on</button>
    </form>`;
    response.send(`<html><body>${form.toString()}</body></html>`);
  });
  app.get('/slo', async (request, response) => {
    if (request.query.SAMLResponse) {
      const status = await entity.parseLogoutResponse(login, 'redirect', redirected(request)).then(
        ({ samlContent }) => provider.messages.push(samlContent) && 'signed out',
        (error) => error.message,
      );
      return response.send(`${request.query.RelayState}: ${status}`);
    }
    const parsed = await entity.parseLogoutRequest(login, 'redirect', redirected(request));
    provider.messages.push(parsed.samlContent);
    const relayState = String(request.query.RelayState);
    return response.redirect(
      entity.createLogoutResponse(login, parsed as any, 'redirect', relayState).context,
    );
  });
  return provider;
}
