import {
  live,
  type Application,
  type Link,
  type ObjectType,
  type ServicePrincipal,
  type AppRoleAssignment,
} from '#domain';
import type { DirectoryStore, Meter } from '#storage';
import { pickFromLinks } from '../../core/callers/privileges.js';
import type { AssignmentEnds } from '../../core/past/past-assignments.js';
import { applicationOf } from '../../core/state/application-of.js';
import type { LinkEnd, StateReader } from '../../core/state/state-reader.js';
import { A_PAGE, allIds, selectedIds } from './id-pages.js';
import type { IdPages, Moment } from './moment.js';

/** The tenant as it is. The store's indexes let a page of an answer read only its own members. */
export class Today implements Moment {
  readonly log: string;

  constructor(
    readonly store: DirectoryStore,
    readonly state: StateReader,
    readonly meter: Meter,
  ) {
    this.log = state.log;
  }

  idsOf(type: ObjectType, after?: string): IdPages[] {
    return [selectedIds(this, { types: [type], meter: this.meter }, after)];
  }

  async *membersOf(from: string, start?: string): IdPages {
    let after = start;
    do {
      await this.meter.pause();
      const selector = { relation: 'member', from, after, limit: A_PAGE } as const;
      const ids = (await this.store.links(this.log, selector)).map(({ to }) => to);
      this.meter.follow(ids.length + 1, 1);
      yield ids;
      after = ids[A_PAGE - 1];
    } while (after);
  }

  groupsIn(id: string): Promise<string[]> {
    const related = { relation: 'member', select: 'to', id } as const;
    return allIds(selectedIds(this, { types: ['group'], related, meter: this.meter }));
  }

  membershipsOf(ids: readonly string[]): Promise<Link[]> {
    return this.links(ids, (to) => ({ relation: 'member', to }));
  }

  async assignments({ end, ids }: AssignmentEnds): Promise<AppRoleAssignment[]> {
    const relation = end === 'resourceId' ? 'assignment' : 'grant';
    const links = await this.links(ids, (from) => ({ relation, from }));
    const held = links.map(({ to }) => to);
    return this.state.pickFrom(held, (object) => live(object, 'appRoleAssignment'));
  }

  applicationOf(principal: ServicePrincipal): Promise<Application | undefined> {
    return applicationOf(this.store, this.state, principal);
  }

  private links(ids: readonly string[], end: (id: string) => LinkEnd): Promise<Link[]> {
    return pickFromLinks(this.state, ids, end, (page) => {
      this.meter.follow(page.length, 1);
      return [...page];
    });
  }
}
