import {
  FIRST_CLIENT,
  nameOf,
  type Api,
  type Application,
  type Entry,
  type Properties,
  type ServicePrincipal,
} from '#client';
import { fold, isBuiltIn, isGuid } from '#domain';
import type { Shape } from '#schema';
import { Failure } from '#terminal';
import { propertiesOf } from './properties.js';

interface Objects {
  readonly users: readonly Entry[];
  readonly groups: readonly Entry[];
  readonly applications: readonly Application[];
  readonly principals: readonly ServicePrincipal[];
}

export function byText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** They are in an order that does not depend on the server, so that two exports can be compared. */
export async function readObjects(graph: Api, most = Infinity): Promise<Objects> {
  let room = most;
  const sorted = async <Item extends Entry>(path: string): Promise<Item[]> => {
    const items = await graph.list<Item>(path, room + 1);
    if ((room -= items.length) < 0) {
      throw new Failure(
        `The tenant has more than ${most.toLocaleString('en')} objects. Run tenantry export, which has no limit.`,
      );
    }
    return items.sort((a, b) => byText(nameOf(a), nameOf(b)) || byText(a.id, b.id));
  };
  const all = '?$top=999&$select=*';
  return {
    users: await sorted(`/users${all}&$expand=manager($select=id,displayName)`),
    groups: await sorted(`/groups${all}`),
    // Certificates are shown only if keyCredentials is selected by name.
    applications: await sorted(`/applications${all},keyCredentials`),
    principals: await sorted(`/servicePrincipals${all},keyCredentials`),
  };
}

/** A file cannot describe these, since every tenant gets its own. */
export function comesWithTenant({ appId, displayName }: Application | ServicePrincipal): boolean {
  return isBuiltIn({ appId }) || displayName === FIRST_CLIENT;
}

/** One tenant's objects, the names by which its file refers to them, and what the file lacks. */
export class Inventory {
  readonly omissions: string[] = [];
  readonly applications: readonly Application[];
  readonly principals: readonly ServicePrincipal[];
  private readonly described: ReadonlyMap<string, Entry>;
  /** For each name, the ids or appIds of all that go by it. */
  private readonly bearers = new Map<string, Set<unknown>>();

  constructor(
    readonly graph: Api,
    readonly domain: string,
    readonly all: Objects,
  ) {
    this.applications = all.applications.filter((each) => !comesWithTenant(each));
    this.principals = all.principals.filter((each) => !comesWithTenant(each));
    this.described = new Map(
      [...all.users, ...all.groups, ...this.principals].map((each) => [each.id, each]),
    );
    for (const each of [...all.users, ...all.groups, ...all.applications, ...all.principals]) {
      const names = each.userPrincipalName
        ? [each.userPrincipalName]
        : [each.displayName, each.mailNickname];
      for (const name of names.filter((text) => typeof text === 'string').map(fold)) {
        this.bearers.set(name, (this.bearers.get(name) ?? new Set()).add(each.appId ?? each.id));
      }
    }
  }

  omit(what: string): undefined {
    this.omissions.push(what);
    return undefined;
  }

  private isUnique(name: string): boolean {
    return !isGuid(name) && this.bearers.get(fold(name))?.size === 1;
  }

  /** Its name, or its id if others share the name. One that is not in the file is reported. */
  reference(entry: Entry, role: string): string | undefined {
    const held = this.described.get(entry.id);
    if (!held)
      return this.omit(`${nameOf(entry)} as ${role}: the file cannot describe that object.`);
    return held.userPrincipalName ?? (this.isUnique(nameOf(held)) ? nameOf(held) : held.id);
  }

  appName(appId: string): string {
    const held = this.principals.find((each) => each.appId === appId);
    return held && this.isUnique(held.displayName) ? held.displayName : appId;
  }

  /** The references to those that a collection such as `/groups/{id}/members` holds. */
  async linked(path: string, role: string): Promise<string[]> {
    const entries = await this.graph.list<Entry>(`${path}?$top=999&$select=id,displayName`);
    return entries.flatMap((entry) => this.reference(entry, role) ?? []).sort(byText);
  }

  /** The object's own properties that the file takes. Any other that is set is reported. */
  properties(
    name: string,
    object: object,
    graphShape: Shape,
    fileKeys: readonly string[],
  ): Properties {
    const { kept, lost } = propertiesOf(object, graphShape, fileKeys);
    if (lost.length > 0) this.omit(`${lost.join(', ')} of ${name}: the file has no such property.`);
    return kept;
  }
}
