import { randomUUID } from 'node:crypto';
import { SAML, ValidateInResponseTo, type SamlConfig } from '@node-saml/node-saml';
import { readRedirect, redirectUrl } from '#federation';
import { createSigningKey, privateKeyPem } from '../../libs/federation/src/testing/signing-key.js';
import { unique, type TestTenant } from './tenant.js';
import { UserAgent, type Visit } from './user-agent.js';

type User = Parameters<UserAgent['signIn']>[1];

export interface SamlAppOptions {
  entityId?: string;
  replyUrl?: string;
  logoutUrl?: string;
  /** Further properties of the application, and of its service principal. */
  application?: object;
  principal?: object;
}

/** The XML that a page would post. */
export function responseIn(visit: Visit) {
  const encoded = visit.form?.fields.SAMLResponse;
  if (!encoded) throw new Error(`${visit.status} with no SAML response: ${visit.words}`);
  return Buffer.from(encoded, 'base64').toString();
}

/** The last parts of a message's status codes, the outer one first. */
export function statusIn(xml: string) {
  return [...xml.matchAll(/StatusCode Value="[^"]*:(\w+)"/g)].map(([, name]) => name).join(' ');
}

/** The XML in a URL of the redirect binding. */
export const messageIn = (url: string) => readRedirect(url)!.xml;

/** A service provider's own key, with the credential that registers it. */
export async function providerKey(usage: 'Verify' | 'Encrypt' = 'Verify') {
  const key = await createSigningKey('sp.test');
  const credential = {
    keyId: randomUUID(),
    type: 'AsymmetricX509Cert',
    usage,
    key: key.certificate.raw.toString('base64'),
  };
  return { ...key, pem: privateKeyPem(key), credential };
}

/** A live SAML application with its own certificate, and node-saml as its service provider. */
export class SamlApp {
  private constructor(
    readonly tenant: TestTenant,
    readonly ids: { appId: string; applicationId: string; principalId: string },
    readonly entityId: string,
    readonly replyUrl: string,
    /** The answer of `addTokenSigningCertificate`. Its `key` is the certificate in base64. */
    readonly certificate: { key: string; keyId: string; thumbprint: string; endDateTime: string },
  ) {}

  static async create(tenant: TestTenant, options: SamlAppOptions = {}) {
    const origin = `https://${unique('sp')}.test`;
    const { entityId = `${origin}/metadata`, replyUrl = `${origin}/acs` } = options;
    const { id: applicationId, appId } = await tenant.graph.post('/applications', {
      displayName: unique('Vendor '),
      identifierUris: [entityId],
      web: { redirectUris: [replyUrl], logoutUrl: options.logoutUrl ?? `${origin}/slo` },
      ...options.application,
    });
    const principal = { appId, preferredSingleSignOnMode: 'saml', ...options.principal };
    const { id: principalId } = await tenant.graph.post('/servicePrincipals', principal);
    const path = `/servicePrincipals/${principalId}`;
    const certificate = await tenant.graph.post(`${path}/addTokenSigningCertificate`, {});
    await tenant.applied.patch(path, {
      preferredTokenSigningKeyThumbprint: certificate.thumbprint,
    });
    return new SamlApp(
      tenant,
      { appId, applicationId, principalId },
      entityId,
      replyUrl,
      certificate,
    );
  }

  /** The identity provider's entity id. */
  get issuer() {
    return `${this.tenant.deployment.urls.sts}/${this.tenant.id}/`;
  }

  get endpoint() {
    return `${this.issuer}saml2`;
  }

  get metadataUrl() {
    return `${this.endpoint}/metadata?appid=${this.ids.appId}`;
  }

  get launchUrl() {
    return `${this.issuer}launch/${this.ids.appId}`;
  }

  patchPrincipal(changes: object) {
    return this.tenant.applied.patch(`/servicePrincipals/${this.ids.principalId}`, changes);
  }

  patchApplication(changes: object) {
    return this.tenant.applied.patch(`/applications/${this.ids.applicationId}`, changes);
  }

  /** node-saml at its defaults, which calls no server. */
  provider(options: Partial<SamlConfig> = {}) {
    return new SAML({
      issuer: this.entityId,
      callbackUrl: this.replyUrl,
      entryPoint: this.endpoint,
      idpCert: this.certificate.key,
      ...options,
    });
  }

  /** A request written by hand. The attributes and the content are markup. */
  requestXml(attributes = '', content = '', name = 'AuthnRequest') {
    return (
      `<samlp:${name} xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol" xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion"` +
      ` ID="_${randomUUID()}" Version="2.0" IssueInstant="${new Date().toISOString()}" ${attributes}>` +
      `<saml:Issuer>${this.entityId}</saml:Issuer>${content}</samlp:${name}>`
    );
  }

  requestUrl(xml = this.requestXml(), relayState?: string) {
    return redirectUrl(this.endpoint, { parameter: 'SAMLRequest', xml, relayState });
  }

  /** Signs in by redirect, and returns the page with what node-saml has verified of it. */
  async signIn(user: User, agent = new UserAgent(), options: Partial<SamlConfig> = {}) {
    const provider = this.provider({
      validateInResponseTo: ValidateInResponseTo.always,
      ...options,
    });
    const visit = await agent.signIn(await provider.getAuthorizeUrlAsync('', undefined, {}), user);
    const xml = responseIn(visit);
    const { profile } = await provider.validatePostResponseAsync(visit.form!.fields);
    return { visit, xml, profile: profile!, provider };
  }
}
