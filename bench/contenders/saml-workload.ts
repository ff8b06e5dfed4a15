import { randomUUID, type X509Certificate } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import { REPLY_URL, type Workload } from '../contender.js';
import { formOf, type Browser } from '../load/browser.js';
import { verifySaml } from '../load/token-checks.js';

/** A service provider, as one product has registered it. */
export interface SamlApplication {
  readonly endpoint: string;
  readonly entityId: string;
  readonly certificate: X509Certificate;
  /** With one, it is the assertion that is signed. */
  readonly signatures: 1 | 2;
}

export function authnRequestUrl(endpoint: string, entityId: string): string {
  const request = `<AuthnRequest xmlns="urn:oasis:names:tc:SAML:2.0:protocol" ID="_${randomUUID()}" Version="2.0" IssueInstant="${new Date().toISOString()}" AssertionConsumerServiceURL="${REPLY_URL}"><Issuer xmlns="urn:oasis:names:tc:SAML:2.0:assertion">${entityId}</Issuer></AuthnRequest>`;
  return `${endpoint}?SAMLRequest=${encodeURIComponent(deflateRawSync(request).toString('base64'))}`;
}

/** Browsers that are signed in ask for responses, by the redirect binding. */
export function samlWorkload(application: SamlApplication, browsers: readonly Browser[]): Workload {
  const { endpoint, entityId, certificate, signatures } = application;
  const url = authnRequestUrl(endpoint, entityId);
  return {
    run: async (lane) => {
      const page = (await browsers[lane % browsers.length]?.open(url)) ?? '';
      if (page.includes('"SAMLResponse"')) return page;
      throw new Error(`The page carries no response: ${page.slice(-600)}`);
    },
    verify: (page) =>
      verifySaml(atob(formOf(page).fields.SAMLResponse ?? ''), certificate, signatures),
  };
}
