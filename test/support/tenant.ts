import { randomBytes } from 'node:crypto';
import { GRAPH_APP_ID, PERMISSION_IDS, type Permission } from '#domain';
import type { Deployment } from './deployment.js';
import { Api, APPLIED, postForm } from './http.js';

export const PASSWORD = 'Fictional-pass-1';

export function unique(prefix: string): string {
  return `${prefix}${randomBytes(4).toString('hex')}`;
}

export function newGroup(properties: object = {}) {
  const name = unique('group');
  const required = { mailEnabled: false, mailNickname: name, securityEnabled: true };
  return { displayName: name, ...required, ...properties };
}

export interface ClientCredentials {
  clientId: string;
  clientSecret: string;
}

/** A tenant made through the operator API, with shortcuts for setting a scene. */
export class TestTenant {
  /** The directory API, as the tenant's first client, which holds every permission. */
  graph!: Api;

  private constructor(
    readonly deployment: Deployment,
    readonly id: string,
    readonly domain: string,
    readonly admin: { userPrincipalName: string; password: string },
    readonly client: ClientCredentials,
  ) {}

  static async create(deployment: Deployment, options: object): Promise<TestTenant> {
    const wanted = { displayName: 'Example Co', domain: `${unique('t')}.test`, ...options };
    const { id, domain, admin, client } = await deployment.ops.post('/tenants', wanted);
    const tenant = new TestTenant(deployment, id, domain, admin, client);
    tenant.graph = await tenant.graphAs(client);
    return tenant;
  }

  /** The same as `graph`, but each write returns once SYNC has applied it. */
  get applied(): Api {
    return this.graph.with(APPLIED);
  }

  /** This tenant's part of the operator API. */
  get ops(): Api {
    return new Api(`${this.deployment.ops.base}/tenants/${this.id}`, this.deployment.ops.headers);
  }

  requestToken(client: ClientCredentials, scope = 'https://graph.microsoft.com/.default') {
    return postForm(`${this.deployment.urls.sts}/${this.id}/oauth2/v2.0/token`, {
      grant_type: 'client_credentials',
      client_id: client.clientId,
      client_secret: client.clientSecret,
      scope,
    });
  }

  async graphAs(client: ClientCredentials): Promise<Api> {
    const answer = await this.requestToken(client);
    if (answer.status !== 200) throw new Error(`No token: ${answer.text}`);
    const authorization = `Bearer ${answer.body.access_token}`;
    return new Api(`${this.deployment.urls.directory}/v1.0`, { authorization });
  }

  newUser(properties: object = {}) {
    const name = unique('user');
    return {
      accountEnabled: true,
      displayName: `Example ${name}`,
      mailNickname: name,
      userPrincipalName: `${name}@${this.domain}`,
      passwordProfile: { password: PASSWORD },
      ...properties,
    };
  }

  createUser(properties: object = {}) {
    return this.applied.post('/users', this.newUser(properties));
  }

  createGroup(properties: object = {}) {
    return this.applied.post('/groups', newGroup(properties));
  }

  addMember(collectionPath: string, memberId: string) {
    const reference = { '@odata.id': `${this.graph.base}/directoryObjects/${memberId}` };
    return this.applied.post(`${collectionPath}/members/$ref`, reference);
  }

  /** A live stand-alone principal, with its `realm`. It waits out the delay, so set none yet. */
  async createPrincipal(properties: object = {}) {
    const principal = await this.applied.post('/servicePrincipals', {
      displayName: unique('App '),
      replyUrls: ['https://app.test/reply'],
      ...properties,
    });
    return { ...principal, realm: `spn:${principal.appId}@${this.id}` };
  }

  /** A live principal with a secret and exactly these Graph permissions. */
  async createClient(permissions: readonly Permission[] = []) {
    const { id, appId } = await this.createPrincipal();
    const secret = await this.applied.post(`/servicePrincipals/${id}/addPassword`, {});
    const graph = await this.graph.get(`/servicePrincipals(appId='${GRAPH_APP_ID}')`);
    for (const permission of permissions) {
      const grant = {
        principalId: id,
        resourceId: graph.id,
        appRoleId: PERMISSION_IDS[permission],
      };
      await this.applied.post(`/servicePrincipals/${graph.id}/appRoleAssignedTo`, grant);
    }
    const client = { clientId: appId as string, clientSecret: secret.secretText as string };
    return {
      id: id as string,
      keyId: secret.keyId as string,
      ...client,
      graph: await this.graphAs(client),
    };
  }

  async backUp(): Promise<Buffer> {
    const response = await fetch(`${this.ops.base}/backup`, { headers: this.ops.headers });
    if (!response.ok) throw new Error(`No backup: ${await response.text()}`);
    return Buffer.from(await response.arrayBuffer());
  }

  setDelay(syncDelay: string | null) {
    return this.ops.patch('', { syncDelay });
  }
}
