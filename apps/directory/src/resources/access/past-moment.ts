import {
  hasEffect,
  uniqueName,
  usableApplication,
  type Application,
  type Link,
  type ObjectType,
  type ServicePrincipal,
  type AppRoleAssignment,
} from '#domain';
import type { Meter } from '#storage';
import { eachEvent } from '../../core/past/log-events.js';
import type { AssignmentEnds } from '../../core/past/past-assignments.js';
import { PastReader } from '../../core/past/past-reader.js';
import { PastState } from '../../core/past/past-state.js';
import { positionAt } from '../../core/past/points.js';
import type { StateReader } from '../../core/state/state-reader.js';
import { allIds, pagesOf, selectedIds } from './id-pages.js';
import type { IdPages, Moment } from './moment.js';

/** The tenant at a point in its log. `time` is that point on the clock, for other tenants' logs. */
export class PastMoment implements Moment {
  readonly state: StateReader;
  private readonly members = new Map<string, string[]>();
  private groupIds: Set<string> | undefined;

  constructor(
    private readonly past: PastReader,
    private readonly time: number,
    readonly meter: Meter,
  ) {
    this.state = new PastState(past);
  }

  /** What was live then is live, deleted or purged now. A purged person is found at no point. */
  idsOf(type: ObjectType, after?: string): IdPages[] {
    const stored = [false, true].map((deleted) =>
      selectedIds(this.past, { types: [type], deleted, meter: this.meter }, after),
    );
    return type === 'user' ? stored : [...stored, this.purgedSince(type, after)];
  }

  async *membersOf(groupId: string, after?: string): IdPages {
    yield* pagesOf(await this.memberIds(groupId), after);
  }

  async groupsIn(groupId: string): Promise<string[]> {
    const groupIds = (this.groupIds ??= new Set(await allIds(...this.idsOf('group'))));
    return (await this.memberIds(groupId)).filter((id) => groupIds.has(id));
  }

  async membershipsOf(ids: readonly string[]): Promise<Link[]> {
    return this.charged(await this.past.links({ relation: 'member', end: 'to', ids }));
  }

  async assignments(ends: AssignmentEnds): Promise<AppRoleAssignment[]> {
    return this.charged(await this.past.assignments(ends));
  }

  /** As today, another tenant's log gives only what that tenant had made multi-tenant. */
  async applicationOf(principal: ServicePrincipal): Promise<Application | undefined> {
    const { appId, appOwnerOrganizationId: tenantId } = principal;
    if (!tenantId) return undefined;
    const { store, log, onPage } = this.past;
    const inHome = async (): Promise<StateReader> => {
      const position = await positionAt({ store, log: tenantId }, this.time);
      return new PastState(new PastReader(store, tenantId, position, onPage));
    };
    const home = tenantId === log ? this.state : await inHome();
    const application = await home.findByName(uniqueName.application(appId), 'application');
    return usableApplication({ kind: 'registered', tenantId, application }, log);
  }

  private async memberIds(groupId: string): Promise<string[]> {
    const known = this.members.get(groupId);
    if (known) return known;
    const links = await this.past.links({ relation: 'member', end: 'from', ids: [groupId] });
    const ids = this.charged(links).map(({ to }) => to);
    this.members.set(groupId, ids);
    return ids;
  }

  private async *purgedSince(objectType: ObjectType, after?: string): IdPages {
    const ids = new Set<string>();
    for await (const event of eachEvent(this.past, { objectType, after: this.past.position })) {
      await this.meter.pause();
      if (!hasEffect(event, 'purge')) continue;
      this.meter.follow(1, 1);
      ids.add(event.subject);
    }
    yield* pagesOf(ids, after);
  }

  private charged<Item>(items: Item[]): Item[] {
    this.meter.follow(items.length + 1, 1);
    return items;
  }
}
