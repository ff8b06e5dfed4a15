import { live, type DirectoryObject, type Link } from '#domain';
import type { DirectoryStore, LinkSelector } from '#storage';

const AT_ONCE = 500;

/**
 * Says who is assigned to one application, directly or through nested groups. It remembers what it
 * has read of groups, so it serves for one delivery or one page.
 */
export class Scope {
  private readonly parents = new Map<string, Promise<string[]>>();
  private readonly assigned = new Map<string, Promise<boolean>>();
  private readonly liveGroups = new Map<string, boolean>();

  constructor(
    private readonly store: DirectoryStore,
    private readonly tenantId: string,
    private readonly principalId: string,
    private readonly hasEveryone: boolean,
  ) {}

  async includes(id: string): Promise<boolean> {
    if (await this.includesDirectly(id)) return true;
    for (const groupId of await this.groupsAbove(id)) {
      if (await remembered(this.assigned, groupId, () => this.isAssigned(groupId))) return true;
    }
    return false;
  }

  /** Whether it would be in scope without being in any group. */
  async includesDirectly(id: string): Promise<boolean> {
    return this.hasEveryone || this.isAssigned(id);
  }

  /** The live groups that the object is in, directly or not. */
  async groupsAbove(id: string): Promise<string[]> {
    const found = new Set(await this.parentsOf(id));
    // A set's iterator also visits what is added on the way, and each group only once.
    for (const groupId of found) {
      const above = await remembered(this.parents, groupId, () => this.parentsOf(groupId));
      for (const each of above) found.add(each);
    }
    return [...found];
  }

  private async parentsOf(to: string): Promise<string[]> {
    const parents: string[] = [];
    for await (const links of this.pages({ relation: 'member', to })) {
      const unknown = links.map(({ from }) => from).filter((id) => !this.liveGroups.has(id));
      for (const each of await this.objects(unknown)) {
        this.liveGroups.set(each.id, live(each, 'group') !== undefined);
      }
      for (const { from } of links) if (this.liveGroups.get(from)) parents.push(from);
    }
    return parents;
  }

  private async isAssigned(from: string): Promise<boolean> {
    for await (const links of this.pages({ relation: 'grant', from })) {
      const held = await this.objects(links.map(({ to }) => to));
      if (held.some((each) => live(each, 'appRoleAssignment')?.resourceId === this.principalId)) {
        return true;
      }
    }
    return false;
  }

  private async objects(ids: readonly string[]): Promise<DirectoryObject[]> {
    return ids.length > 0 ? this.store.objects(this.tenantId, ids) : [];
  }

  private async *pages(end: LinkSelector): AsyncIterable<Link[]> {
    let after: string | undefined;
    do {
      const page = await this.store.links(this.tenantId, { ...end, after, limit: AT_ONCE });
      yield page;
      after = page[AT_ONCE - 1]?.[end.from ? 'to' : 'from'];
    } while (after);
  }
}

function remembered<Value>(known: Map<string, Value>, key: string, read: () => Value): Value {
  const value = known.get(key) ?? read();
  known.set(key, value);
  return value;
}
