import type { Api } from '../../support/http.js';
import { newGroup, unique, type TestTenant } from '../../support/tenant.js';
import { listed } from './answers.js';
import { mirror, ref, removeContact } from './scene.js';

export const TRACKED = ['users', 'groups', 'applications', 'servicePrincipals', 'contacts'];

/** Keeps a copy of one collection, knowing only what delta tells it. */
export class DeltaClient {
  private readonly copy = new Map<string, { properties: object; members: Set<string> }>();
  private link: string;

  constructor(
    private readonly api: Api,
    private readonly collection: string,
    pageSize: number,
  ) {
    this.link = `/${collection}/delta?$top=${pageSize}`;
  }

  /** Returns whether more pages are waiting. */
  async readPage(): Promise<boolean> {
    const page = await this.api.get(this.link);
    for (const { '@removed': removed, 'members@delta': changes = [], ...entry } of page.value) {
      const members = this.copy.get(entry.id)?.members ?? new Set<string>();
      for (const member of changes) members[member['@removed'] ? 'delete' : 'add'](member.id);
      if (removed) this.copy.delete(entry.id);
      else this.copy.set(entry.id, { properties: entry, members });
    }
    this.link = page['@odata.nextLink'] ?? page['@odata.deltaLink'];
    return '@odata.nextLink' in page;
  }

  async catchUp() {
    while (await this.readPage());
    return this.copy;
  }

  /** The same collection, by plain reads. */
  async truth() {
    const { api, collection } = this;
    const truth: typeof this.copy = new Map();
    for (const properties of await api.list(`/${collection}`)) {
      const { id } = properties;
      const members = collection === 'groups' ? await listed(api, `/groups/${id}/members`) : [];
      truth.set(id, { properties, members: new Set(members) });
    }
    return truth;
  }
}

/** Those that are listed more often happen more often. */
export const KINDS = [
  ...(['user', 'group', 'contact', 'application', 'instance', 'dropContact'] as const),
  ...(['join', 'join', 'join', 'join', 'leave', 'rename', 'rename', 'redirect'] as const),
  ...(['delete', 'delete', 'disband', 'restore', 'restore', 'restore', 'purge'] as const),
];

interface Known {
  collection: string;
  id: string;
  appId?: string;
  anchor?: string;
}

const pick = <Item>(items: Item[], at: number) => items[at % items.length];

/** Turns numbers into writes. It picks in order of creation, so a seed always gives the same run. */
export class RandomWriter {
  private readonly known: Known[] = [];
  private readonly deleted: Known[] = [];
  private readonly joined: string[] = [];

  constructor(private readonly tenant: TestTenant) {}

  /** Returns whether the directory took the write: its objects may be deleted, or not there yet. */
  async write(kind: (typeof KINDS)[number], first: number, second: number): Promise<boolean> {
    const of = (collection: string) =>
      pick(
        this.known.filter((each) => each.collection === collection),
        first,
      );
    const any = pick(this.known, second);
    const path = any && any.collection !== 'contacts' ? `/${any.collection}/${any.id}` : undefined;
    switch (kind) {
      case 'user':
        return this.create('users', this.tenant.newUser());
      case 'group':
        return this.create('groups', newGroup());
      case 'application':
        return this.create('applications', { displayName: 'App' });
      case 'instance':
        return this.create('servicePrincipals', { appId: of('applications')?.appId });
      case 'contact': {
        const anchor = unique('anchor');
        const [id] = await mirror(this.tenant, 'contact', [{ anchor }]);
        return this.known.push({ collection: 'contacts', id: id!, anchor }) > 0;
      }
      case 'dropContact': {
        const { value } = await removeContact(this.tenant, of('contacts')?.anchor ?? 'none');
        return value[0].outcome === 'deleted';
      }
      case 'join': {
        const members = `/groups/${of('groups')?.id}/members`;
        const taken = any && (await this.send('POST', `${members}/$ref`, ref(any.id)));
        return Boolean(taken && this.joined.push(`${members}/${any.id}/$ref`));
      }
      case 'leave':
        return this.send('DELETE', pick(this.joined, first));
      case 'rename':
        return this.send('PATCH', path, { displayName: `Name ${first}` });
      case 'redirect': {
        const web = { redirectUris: [`https://app.test/${second}`] };
        return this.send('PATCH', `/applications/${of('applications')?.id}`, { web });
      }
      case 'delete':
        return (await this.send('DELETE', path)) && this.deleted.push(any!) > 0;
      case 'disband': {
        const group = of('groups');
        return (await this.send('DELETE', `/groups/${group?.id}`)) && this.deleted.push(group!) > 0;
      }
      case 'restore':
      case 'purge': {
        const [item] = this.deleted.splice(first % this.deleted.length, 1);
        const at = `/directory/deletedItems/${item?.id}`;
        return kind === 'purge' ? this.send('DELETE', at) : this.send('POST', `${at}/restore`);
      }
    }
  }

  private async create(collection: string, wanted: object): Promise<boolean> {
    const body = await this.request('POST', `/${collection}`, wanted);
    return Boolean(body && this.known.push({ collection, id: body.id, appId: body.appId }));
  }

  private async send(method: string, path: string | undefined, body?: object): Promise<boolean> {
    return Boolean(path && (await this.request(method, path, body)));
  }

  private async request(method: string, path: string, body?: object) {
    const answer = await this.tenant.graph.send(method, path, body);
    if (answer.status >= 500) throw new Error(`${method} ${path}: ${answer.text}`);
    return answer.status < 300 ? (answer.body ?? {}) : undefined;
  }
}
