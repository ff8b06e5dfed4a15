import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import {
  ACTION,
  autoPostPage,
  CLAIM,
  issueToken,
  readParameters,
  writeMetadata,
  type ClaimsToIssue,
  type SigningKey,
  type TokenContent,
} from '#federation';
import { html, page, type Page } from '#markup';

export const APP_ID = '5d1f0c52-7a0e-4c57-9a3b-0123456789ab';
const TENANTS = {
  'fabrikam.test': 'aaaaaaaa-0000-4000-8000-000000000001',
  'contoso.test': 'bbbbbbbb-0000-4000-8000-000000000002',
};
export const FABRIKAM = TENANTS['fabrikam.test'];
export const CONTOSO = TENANTS['contoso.test'];

export const issuerOf = (tenantId: string) =>
  `spn:00000001-0000-0000-c000-000000000000@${tenantId}`;
export const realmOf = (tenantId: string) => `spn:${APP_ID}@${tenantId}`;

/** A token service on loopback that signs anyone in, with no prompt. */
export class TestIssuer {
  url = '';
  down = false;
  fetches = 0;
  published: SigningKey[];
  /** Served once each before `published`, as by a replica that lags. */
  lagging: SigningKey[][] = [];
  claims: ClaimsToIssue = { [CLAIM.name]: 'ada@fabrikam.test' };
  readonly #replyUrls = new Set<string>();
  readonly #server = createServer((request, response) => {
    this.#answer(new URL(request.url!, this.url), response).catch((error) =>
      response.writeHead(500).end(String(error)),
    );
  });

  constructor(public key: SigningKey) {
    this.published = [key];
  }

  async listen() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    return this;
  }

  close() {
    this.#server.close().closeAllConnections();
  }

  metadataUrl(domain = 'fabrikam.test') {
    return `${this.url}/FederationMetadata/2007-06/FederationMetadata.xml?realm=${domain}`;
  }

  async form(overrides: Partial<TokenContent> = {}, key = this.key) {
    const token = {
      id: randomUUID(),
      issuer: issuerOf(FABRIKAM),
      audience: realmOf(FABRIKAM),
      issuedAt: new Date(),
      authenticatedAt: new Date(),
      nameId: 'subject-1',
      claims: this.claims,
    };
    return { wa: ACTION.signIn, wresult: await issueToken({ ...token, ...overrides }, key) };
  }

  async #answer(url: URL, response: ServerResponse) {
    if (url.pathname === '/v2/wsfederation') {
      const { headers, document } = await this.#passive(url.searchParams);
      return response.writeHead(200, headers).end(document);
    }
    this.fetches++;
    const tenantId = TENANTS[url.searchParams.get('realm') as keyof typeof TENANTS];
    if (this.down || !tenantId) return response.writeHead(this.down ? 503 : 404).end();
    const keys = this.lagging.shift() ?? this.published;
    const content = {
      id: tenantId,
      entityId: issuerOf(tenantId),
      passiveEndpoint: `${this.url}/v2/wsfederation`,
      signingCertificates: keys.map((key) => key.certificate),
    };
    return response.end(await writeMetadata(content, keys[0]!));
  }

  async #passive(query: URLSearchParams): Promise<Page> {
    const { wa, wtrealm = '', wreply = '', wctx } = readParameters(query);
    if (wa === ACTION.signOut) {
      const images = [...this.#replyUrls].map((url) => `${url}?wa=${ACTION.signOutCleanup}`);
      const ticks = images.map((url) => html`<img alt="" src="${url}" />`);
      return page({
        title: 'Signed out',
        images,
        body: html`<h1>Signed out</h1>
          ${ticks}`,
      });
    }
    this.#replyUrls.add(wreply);
    const { wresult } = await this.form({
      audience: wtrealm,
      issuer: issuerOf(wtrealm.slice(-36)),
    });
    return autoPostPage({ replyUrl: wreply, wresult, wctx });
  }
}
