import { GRAPH_APP_ID, PERMISSION_IDS } from '#domain';
import { LOCATIONS, MFA, newLocation, newPolicy, POLICIES } from '../../support/policies.js';
import { newGroup, PASSWORD, unique, type TestTenant } from '../../support/tenant.js';
import { ref, rolePath } from '../graph/scene.js';

export const MAKING = ['user', 'group', 'application', 'instance', 'principal', 'policy'] as const;

/** Those that are listed more often happen more often. */
export const KINDS = [
  ...MAKING,
  ...(['location', 'domain', 'edit', 'edit', 'edit', 'clear', 'rename', 'rename'] as const),
  ...(['toggle', 'join', 'join', 'join', 'promote', 'own', 'manage', 'unlink', 'unlink'] as const),
  ...(['assign', 'assign', 'permit', 'consent', 'rescope', 'redirect', 'license'] as const),
  ...(['secret', 'secret', 'dropSecret', 'password', 'revoke', 'organization'] as const),
  ...(['rule', 'rule', 'byHand'] as const),
  ...(['delete', 'delete', 'delete', 'restore', 'restore', 'purge'] as const),
];

export const SKU = '5a5a5a5a-0000-4000-8000-000000000001';
const [USERS, GROUPS, APPS, PRINCIPALS] = [
  '/users',
  '/groups',
  '/applications',
  '/servicePrincipals',
];
const NO_ROLE = '00000000-0000-0000-0000-000000000000';
const SCOPES = ['openid', 'openid profile', 'email User.Read'];

interface Made {
  collection: string;
  path: string;
  id: string;
  appId?: string;
}

const pick = <Item>(items: Item[], at: number) => items[at % items.length];

/** Turns numbers into writes. It picks in order of creation, so a seed always gives the same run. */
export class RandomAdministrator {
  readonly made: Made[] = [];
  private readonly deleted: Made[] = [];
  private readonly links: string[] = [];
  private readonly secrets: [path: string, keyId: string][] = [];
  private graphId?: string;

  constructor(private readonly tenant: TestTenant) {}

  /** Returns whether the directory took the write: its objects may be deleted, or not there yet. */
  async write(kind: (typeof KINDS)[number], first: number, second: number): Promise<boolean> {
    this.graphId ??= (await this.tenant.graph.get(`${PRINCIPALS}(appId='${GRAPH_APP_ID}')`)).id;
    const among = (at: number, collections: string[]) =>
      pick(
        this.made.filter(({ collection }) => collections.includes(collection)),
        at,
      );
    const one = (...collections: string[]) => among(first, collections);
    const other = (...collections: string[]) => among(second, collections);
    const patch = (object: Made | undefined, body: object) =>
      this.send('PATCH', object?.path, body);
    switch (kind) {
      case 'user':
        return this.create(USERS, this.tenant.newUser({ usageLocation: 'NO', city: 'Oslo' }));
      case 'group':
        return this.create(GROUPS, newGroup());
      case 'application':
        return this.create(APPS, { displayName: 'App' });
      case 'instance':
        return this.create(PRINCIPALS, { appId: one(APPS)?.appId });
      case 'principal':
        return this.create(PRINCIPALS, { displayName: 'Alone' });
      case 'policy':
        return this.create(POLICIES, { ...newPolicy(MFA), state: 'disabled' });
      case 'location':
        return this.create(LOCATIONS, newLocation([`198.51.100.${second % 256}/32`]));
      case 'domain':
        return this.create('/domains', { id: `${unique('d')}.test` });
      case 'edit':
        return patch(pick(this.made, first), { displayName: `Name ${second}` });
      case 'clear':
        return patch(one(USERS), { city: second % 2 ? null : `City ${second}` });
      case 'rename':
        // There are so few names that users take each other's.
        return patch(one(USERS), { userPrincipalName: `n${second % 3}@${this.tenant.domain}` });
      case 'rule': {
        const membershipRule = `user.city -${second % 2 ? 'eq' : 'ne'} "Oslo"`;
        const rule = { membershipRule, membershipRuleProcessingState: 'On' };
        return patch(one(GROUPS), { groupTypes: ['DynamicMembership'], ...rule });
      }
      case 'byHand':
        return patch(one(GROUPS), { groupTypes: [] });
      case 'toggle':
        return patch(one(USERS, PRINCIPALS), { accountEnabled: second % 3 === 0 });
      case 'join':
        return this.link(`${one(GROUPS)?.path}/members`, other(USERS, GROUPS, PRINCIPALS));
      case 'promote':
        return this.link(`${rolePath('Global Reader')}/members`, other(USERS, PRINCIPALS));
      case 'own':
        return this.link(`${one(GROUPS, APPS, PRINCIPALS)?.path}/owners`, other(USERS));
      case 'manage': {
        const path = `${one(USERS)?.path}/manager/$ref`;
        this.links.push(path);
        return this.send('PUT', path, ref(String(other(USERS)?.id)));
      }
      case 'unlink':
        return this.send('DELETE', this.links.splice(first % this.links.length, 1)[0]);
      case 'assign':
        return this.assign(one(PRINCIPALS)?.id, other(USERS, GROUPS), NO_ROLE);
      case 'permit':
        return this.assign(this.graphId, other(PRINCIPALS), PERMISSION_IDS['User.Read.All']);
      case 'consent': {
        const user = second % 2 ? other(USERS) : undefined;
        const ends = { clientId: one(PRINCIPALS)?.id, resourceId: this.graphId };
        const whose = { consentType: user ? 'Principal' : 'AllPrincipals', principalId: user?.id };
        return this.create('/oauth2PermissionGrants', { ...ends, ...whose, scope: 'openid' });
      }
      case 'rescope':
        return patch(one('/oauth2PermissionGrants'), { scope: pick(SCOPES, second) });
      case 'redirect':
        return patch(one(APPS), { web: { redirectUris: [`https://app.test/${second}`] } });
      case 'license': {
        const [add, remove] = second % 3 ? [[{ skuId: SKU }], []] : [[], [SKU]];
        const body = { addLicenses: add, removeLicenses: remove };
        return this.send('POST', `${one(USERS)?.path}/assignLicense`, body);
      }
      case 'secret': {
        const path = String(one(APPS, PRINCIPALS)?.path);
        const secret = await this.request('POST', `${path}/addPassword`, {});
        return Boolean(secret && this.secrets.push([path, secret.keyId]));
      }
      case 'dropSecret': {
        const [path, keyId] = pick(this.secrets, first) ?? [];
        return this.send('POST', `${path}/removePassword`, { keyId });
      }
      case 'password':
        return patch(one(USERS), { passwordProfile: { password: PASSWORD + second } });
      case 'revoke':
        return this.send('POST', `${one(USERS)?.path}/revokeSignInSessions`);
      case 'organization':
        return this.send('PATCH', `/organization/${this.tenant.id}`, { city: `City ${second}` });
      case 'delete': {
        const object = pick(this.made, first);
        return (await this.send('DELETE', object?.path)) && this.deleted.push(object!) > 0;
      }
      case 'restore':
      case 'purge': {
        const [item] = this.deleted.splice(first % this.deleted.length, 1);
        const at = `/directory/deletedItems/${item?.id}`;
        return kind === 'purge' ? this.send('DELETE', at) : this.send('POST', `${at}/restore`);
      }
    }
  }

  private async link(list: string, end: Made | undefined) {
    const taken = end && (await this.send('POST', `${list}/$ref`, ref(end.id)));
    return Boolean(taken && this.links.push(`${list}/${end.id}/$ref`));
  }

  private async assign(
    resourceId: string | undefined,
    holder: Made | undefined,
    appRoleId: string,
  ) {
    const list = `${PRINCIPALS}/${resourceId}/appRoleAssignedTo`;
    const made = await this.request('POST', list, {
      principalId: holder?.id,
      resourceId,
      appRoleId,
    });
    return Boolean(made && this.links.push(`${list}/${made.id}`));
  }

  private async create(collection: string, wanted: object) {
    const body = await this.request('POST', collection, wanted);
    const { id, appId } = body ?? {};
    return Boolean(body && this.made.push({ collection, id, appId, path: `${collection}/${id}` }));
  }

  private async send(method: string, path: string | undefined, body?: object) {
    return Boolean(await this.request(method, String(path), body));
  }

  private async request(method: string, path: string, body?: object) {
    if (path.includes('undefined')) return undefined;
    const answer = await this.tenant.graph.send(method, path, body);
    if (answer.status >= 500) throw new Error(`${method} ${path}: ${answer.text}`);
    return answer.status < 300 ? (answer.body ?? {}) : undefined;
  }
}
