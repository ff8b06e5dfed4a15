import { randomUUID, type X509Certificate } from 'node:crypto';
import type { JSONWebKeySet } from 'jose';
import { ACCOUNTS, PASSWORD, REPLY_URL, type Workload, type Workloads } from '../contender.js';
import { formOf, type Browser } from '../load/browser.js';
import { bearer, type Client } from '../load/client.js';
import { until } from '../load/loops.js';
import { certificateIn, verifySaml } from '../load/token-checks.js';
import { openIdWorkload } from './openid-workload.js';
import { samlWorkload } from './saml-workload.js';
import { sharedWorkloads, signedInBrowsers, type SharedWorkloads } from './shared-workloads.js';
import type { WritableTenant } from './tenantry-client.js';
import { imposePolicies, registerOpenIdClient } from './tenantry-openid.js';
import { refreshing } from './tenantry-refresh.js';
import { registerSamlApplication } from './tenantry-saml.js';

export const APPLIED = { prefer: 'wait=60' };

const MOST_FORMS = 4;

interface NewTenant {
  readonly id: string;
  readonly domain: string;
  readonly client: { readonly clientId: string; readonly clientSecret: string };
}

export function createTenant(client: Client, operatorToken: string): Promise<NewTenant> {
  const json = { displayName: 'Example Co', domain: `${randomUUID()}.test` };
  return client.json('/ops/v1/tenants', { json, headers: bearer(operatorToken) });
}

/** A tenant with one application and some users, set up and driven through the public API. */
export class TenantryScene {
  /** Of the tenant's first client. */
  readonly headers: Record<string, string> = {};
  readonly users: string[] = [];
  private readonly federatedDomain = `${randomUUID()}.test`;
  private signInUrl = '';
  shared!: SharedWorkloads;

  private constructor(
    readonly client: Client,
    private readonly operatorToken: string,
    readonly tenant: NewTenant,
  ) {}

  static async set(client: Client, operatorToken: string): Promise<TenantryScene> {
    const tenant = await createTenant(client, operatorToken);
    const scene = new TenantryScene(client, operatorToken, tenant);
    await scene.furnish();
    return scene;
  }

  get workloads(): Workloads {
    return {
      ...this.shared,
      saml: () => this.saml(1),
      samlTwice: () => this.saml(2),
      openId: () => this.openId(),
      // In a tenant of its own, so that the policies slow no other scenario.
      policies: async () => {
        const scene = await TenantryScene.set(this.client, this.operatorToken);
        await imposePolicies(await scene.writable(), scene.users);
        return scene.openId();
      },
      refresh: async () => refreshing(await this.writable(), 'confidential'),
      rotation: async () => refreshing(await this.writable(), 'public'),
      readUser: () => this.renewToken().then(this.shared.readUser),
      // In a new tenant each time, or the warm-up would make this a large one.
      createUser: async () => (await TenantryScene.set(this.client, this.operatorToken)).writing(),
      createTenant: () => {
        let latest = this.tenant.id;
        return {
          run: async () => (latest = (await createTenant(this.client, this.operatorToken)).id),
          settle: () => this.settle(latest),
        };
      },
    };
  }

  async writing(): Promise<Workload> {
    await this.renewToken();
    return { run: () => this.createUser(), settle: () => this.settle() };
  }

  private async writable(): Promise<WritableTenant> {
    await this.renewToken();
    return { client: this.client, tenant: this.tenant, headers: { ...this.headers, ...APPLIED } };
  }

  private browsers(): Promise<Browser[]> {
    return signedInBrowsers({
      client: this.client,
      signIn: (browser, account) => this.signIn(browser, `user${account}`),
    });
  }

  private async openId(): Promise<Workload> {
    const application = await registerOpenIdClient(await this.writable());
    return openIdWorkload(this.client, application, await this.browsers());
  }

  private async saml(signatures: 1 | 2): Promise<Workload> {
    const application = await registerSamlApplication(await this.writable(), signatures);
    return samlWorkload(application, await this.browsers());
  }

  /** In the federated domain, where a user needs no password. */
  newUser(name: string): object {
    return {
      accountEnabled: true,
      displayName: `Example ${name}`,
      givenName: 'Example',
      surname: name,
      mailNickname: name,
      userPrincipalName: `${name}@${this.federatedDomain}`,
    };
  }

  withPassword(name: string): object {
    const userPrincipalName = `${name}@${this.tenant.domain}`;
    return { userPrincipalName, passwordProfile: { password: PASSWORD } };
  }

  async createUser(properties: object = {}, headers: Record<string, string> = {}): Promise<string> {
    const name = randomUUID();
    const json = { ...this.newUser(name), onPremisesImmutableId: name, ...properties };
    const call = { json, headers: { ...this.headers, ...headers } };
    return (await this.client.json<{ id: string }>('/v1.0/users', call)).id;
  }

  /** Returns the page that follows the password form. */
  async tryPassword(browser: Browser, name: string, password: string): Promise<string> {
    const form = formOf(await browser.open(this.signInUrl));
    return browser.submit(form, { username: `${name}@${this.tenant.domain}`, password });
  }

  /** Submits each form that it is shown, and returns the page that posts to the application. */
  private async signIn(browser: Browser, name: string): Promise<string> {
    let page = await this.tryPassword(browser, name, PASSWORD);
    for (let submitted = 0; submitted < MOST_FORMS; submitted++) {
      const form = formOf(page);
      if (form.action === REPLY_URL) return page;
      page = await browser.submit(form);
    }
    throw new Error(`The sign-in does not lead to the application: ${page.slice(-600)}`);
  }

  /** Until SYNC has applied every event of the tenant. */
  settle(tenantId: string = this.tenant.id): Promise<void> {
    const status = `/ops/v1/tenants/${tenantId}/sync`;
    const call = { headers: bearer(this.operatorToken) };
    return until('SYNC', async () => {
      const { pending } = await this.client.json<{ pending: number }>(status, call);
      return pending === 0;
    });
  }

  /** A run can outlast the token. */
  async renewToken(): Promise<void> {
    Object.assign(this.headers, bearer(await this.accessToken()));
  }

  private async accessToken(): Promise<string> {
    const { id, client } = this.tenant;
    const form = {
      grant_type: 'client_credentials',
      client_id: client.clientId,
      client_secret: client.clientSecret,
      scope: 'https://graph.microsoft.com/.default',
    };
    const path = `/${id}/oauth2/v2.0/token`;
    return (await this.client.json<{ access_token: string }>(path, { form })).access_token;
  }

  /** Nobody signs in there, so any certificate will do. */
  private async federate(certificate: X509Certificate): Promise<void> {
    const { client, headers, federatedDomain: id } = this;
    await client.send('/v1.0/domains', { json: { id }, headers });
    const asOperator = { method: 'POST', headers: bearer(this.operatorToken) };
    await client.send(`/ops/v1/tenants/${this.tenant.id}/domains/${id}/verify`, asOperator);
    const json = {
      issuerUri: `urn:${id}`,
      passiveSignInUri: `https://${id}/wsfed`,
      signingCertificate: certificate.raw.toString('base64'),
      preferredAuthenticationProtocol: 'wsFed',
    };
    await client.send(`/v1.0/domains/${id}/federationConfiguration`, { json, headers });
  }

  private async furnish(): Promise<void> {
    const { client, tenant, users } = this;
    await this.renewToken();
    const { appId } = await client.json<{ appId: string }>('/v1.0/servicePrincipals', {
      json: { displayName: 'Example App', replyUrls: [REPLY_URL] },
      headers: this.headers,
    });
    const asked = { wa: 'wsignin1.0', wtrealm: `spn:${appId}@${tenant.id}`, wreply: REPLY_URL };
    this.signInUrl = `/v2/wsfederation?${new URLSearchParams(asked).toString()}`;
    for (let number = 0; number < ACCOUNTS; number++) {
      users.push(`/v1.0/users/${await this.createUser(this.withPassword(`user${number}`))}`);
    }
    const metadata = `/${tenant.id}/FederationMetadata/2007-06/FederationMetadata.xml`;
    const certificate = certificateIn((await client.send(metadata)).text);
    await this.federate(certificate);
    await this.settle();
    this.shared = sharedWorkloads({
      client,
      signInUrl: this.signInUrl,
      signIn: (browser, account) => this.signIn(browser, `user${account}`),
      tokenField: 'wresult',
      verifyPage: (page) => verifySaml(formOf(page).fields.wresult ?? '', certificate),
      accessToken: () => this.accessToken(),
      keys: await client.json<JSONWebKeySet>(`/${tenant.id}/discovery/v2.0/keys`),
      users,
      headers: this.headers,
    });
  }
}
