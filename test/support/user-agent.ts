import { DOMParser, type Document } from '@xmldom/xmldom';
import { fetchMetadata, verifyToken } from '#federation';
import type { Deployment } from './deployment.js';
import { read, type Answer } from './http.js';
import { PASSWORD } from './tenant.js';

type Fields = Record<string, string>;

export interface Form {
  action: string;
  fields: Fields;
}

/** The endpoints at which Tenantry's own roles take tokens. */
const OWN_ENDPOINT = /^https?:\/\/[^/]+\/(v2\/wsfederation|login\/wsfed)$/;

const isLoopback = (url: string) => /^(localhost|127\.0\.0\.\d+)$/.test(new URL(url).hostname);

/** A page or a redirect, as the user agent received it. */
export class Visit {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
  private readonly document: Document | undefined;

  constructor(
    readonly url: string,
    answer: Answer,
  ) {
    ({ status: this.status, headers: this.headers, text: this.text } = answer);
    if (this.headers.get('content-type')?.includes('html') && this.text.includes('<html')) {
      const parser = new DOMParser({ onError: () => undefined });
      this.document = parser.parseFromString(this.text, 'text/html');
    }
  }

  get location() {
    const location = this.headers.get('location');
    return location === null ? undefined : new URL(location, this.url).href;
  }

  /** The first form, with the fields that a browser would send. */
  get form(): Form | undefined {
    const [form] = this.elements('form');
    if (!form) return undefined;
    const inputs = [...form.getElementsByTagName('input')].filter(
      (input) => input.hasAttribute('name') && !input.hasAttribute('disabled'),
    );
    const fields = inputs.map((i) => [i.getAttribute('name'), i.getAttribute('value') ?? '']);
    const action = new URL(form.getAttribute('action') ?? '', this.url).href;
    return { action, fields: Object.fromEntries(fields) };
  }

  /** The token that this page would post. */
  get wresult() {
    return this.form?.fields.wresult;
  }

  get asksForPassword() {
    return this.form?.fields.password !== undefined;
  }

  /** The error code that the page shows. */
  get code() {
    return /\b(ACS|AADSTS)\d+/.exec(this.words)?.[0];
  }

  /** What a reader sees. */
  get words() {
    return (this.elements('main')[0]?.textContent ?? '').replace(/\s+/g, ' ').trim();
  }

  /** Where the page goes by itself. */
  get refresh() {
    const meta = this.elements('meta').find((m) => m.getAttribute('http-equiv') === 'refresh');
    return /url=(.*)/.exec(meta?.getAttribute('content') ?? '')?.[1];
  }

  get images() {
    return this.elements('img').map((image) => image.getAttribute('src')!);
  }

  get frames() {
    return this.elements('iframe').map((frame) => frame.getAttribute('src')!);
  }

  link(id: string) {
    return this.element(id)?.getAttribute('href') ?? undefined;
  }

  element(id: string) {
    return this.document?.getElementById(id) ?? undefined;
  }

  /** The text of the element with this id. */
  textOf(id: string) {
    return this.element(id)?.textContent?.trim();
  }

  private elements(name: string) {
    return [...(this.document?.getElementsByTagName(name) ?? [])];
  }
}

/**
 * A browser without JavaScript, over real HTTP. It keeps cookies by host name, withholds them from
 * posts across sites as SameSite=Lax does, and never leaves loopback.
 */
export class UserAgent {
  /** Every URL that it has asked for. */
  readonly history: string[] = [];

  constructor(
    readonly cookies = new Map<string, Map<string, string>>(),
    /** What a proxy in front of the server would add to each request. */
    private readonly headers: Fields = {},
  ) {}

  /** Another browser, with a copy of this one's cookies. */
  copy() {
    return new UserAgent(structuredClone(this.cookies), this.headers);
  }

  /** One request: a post if there are fields. `from` is the page that makes it. */
  async request(url: string, fields?: Fields, from = url): Promise<Visit> {
    if (!isLoopback(url)) throw new Error(`Tests stay on loopback, so not ${url}.`);
    const { hostname } = new URL(url);
    const jar = this.cookies.get(hostname) ?? new Map<string, string>();
    this.cookies.set(hostname, jar);
    const withheld = fields && new URL(from).hostname !== hostname;
    const cookie = withheld ? '' : [...jar].map((pair) => pair.join('=')).join('; ');
    this.history.push(url);
    const response = await fetch(url, {
      method: fields ? 'POST' : 'GET',
      body: fields && new URLSearchParams(fields),
      headers: { ...this.headers, ...(cookie && { cookie }) },
      redirect: 'manual',
    });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)!;
      if (value) jar.set(name!, value);
      else jar.delete(name!);
    }
    return new Visit(url, await read(response));
  }

  /** Follows redirects, and carries tokens to the STS and login. It stops at one for an application. */
  async follow(first: Visit): Promise<Visit> {
    let visit = first;
    for (let hops = 0; hops < 20; hops++) {
      const { location, form } = visit;
      if (location && isLoopback(location)) visit = await this.request(location);
      else if (form?.fields.wresult && OWN_ENDPOINT.test(form.action)) {
        visit = await this.send(visit);
      } else return visit;
    }
    throw new Error(`Too many redirects, the last from ${visit.url}.`);
  }

  async open(url: string) {
    return this.follow(await this.request(url));
  }

  /** Posts the page's form, and goes no further. */
  send(visit: Visit, fields: Fields = {}) {
    const { form } = visit;
    if (!form) throw new Error(`${visit.status} with no form: ${visit.words || visit.text}`);
    return this.request(form.action, { ...form.fields, ...fields }, visit.url);
  }

  async submit(visit: Visit, fields: Fields = {}) {
    return this.follow(await this.send(visit, fields));
  }

  /** Opens the URL and gives the password if asked. `submit` the result to deliver its token. */
  async signIn(url: string, user: { userPrincipalName: string; password?: string }) {
    const visit = await this.open(url);
    if (!visit.asksForPassword) return visit;
    const { userPrincipalName: username, password = PASSWORD } = user;
    return this.submit(visit, { username, password });
  }
}

/** A sign-in request. With a `tenant` it goes to that tenant's endpoint. */
export function signInUrl(
  { urls }: Pick<Deployment, 'urls'>,
  { tenant, ...parameters }: Record<string, string | undefined>,
) {
  const given = Object.entries({ wa: 'wsignin1.0', ...parameters }).filter(([, v]) => v != null);
  const path = tenant ? `${tenant}/wsfed` : 'v2/wsfederation';
  return `${urls.sts}/${path}?${new URLSearchParams(given)}`;
}

/** The page's token, verified against the tenant's metadata as a relying party would. */
export async function tokenOf(
  visit: Visit,
  tenant: { id: string; deployment: Pick<Deployment, 'urls'> },
  audience: string,
) {
  if (!visit.wresult) throw new Error(`${visit.status} with no token: ${visit.words}`);
  const document = 'FederationMetadata/2007-06/FederationMetadata.xml';
  const metadata = await fetchMetadata(`${tenant.deployment.urls.sts}/${tenant.id}/${document}`);
  const { entityId: issuer, signingCertificates: certificates } = metadata;
  return verifyToken(visit.wresult, { issuer, audience, certificates, now: new Date() });
}
