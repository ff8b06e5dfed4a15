import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Filter } from '#odata';
import { DirectoryStore, type Cursor, type Page } from '#storage';
import { comparisonsOf, type ScimFilter } from '../protocol/filter.js';
import { matches } from '../protocol/matches.js';
import { ScimError } from '../protocol/scim-error.js';
import { storeFilterOf } from '../protocol/store-filter.js';
import type { ScimCall } from './scim-call.js';
import { commonValues, type ScimObject, type ScimResource } from './scim-resource.js';

export interface Window {
  /** How many matches come before the first that is wanted. */
  readonly skip: number;
  readonly count: number;
}

export interface Found {
  readonly total: number;
  readonly objects: ScimObject[];
}

interface Candidates {
  readonly call: ScimCall;
  readonly resource: ScimResource;
  readonly filter: Filter | undefined;
}

/** A new object comes last, so it moves no other to another page. */
const OLDEST_FIRST = { property: 'createdDateTime', descending: false } as const;
const AT_ONCE = 200;
const MOST_TESTED = 10_000;

/** Finds one page of users or groups by its index, which the stores cannot seek. */
@Injectable()
export class ObjectFinder {
  /** Where recent pages ended, so that a client that reads them in turn causes no walk from the start. */
  private readonly pageEnds = new LRUCache<string, Cursor>({ max: 10_000 });

  constructor(private readonly store: DirectoryStore) {}

  async find(
    call: ScimCall,
    resource: ScimResource,
    scim: ScimFilter | undefined,
    window: Window,
  ): Promise<Found> {
    const { filter, isExact } = scim ? storeFilterOf(scim, resource.indexes) : {};
    const candidates = { call, resource, filter };
    const selection = { types: [resource.type], filter, meter: call.budget };
    const total = await this.store.count(call.state.log, selection);
    if (!scim || isExact) {
      const isEmpty = window.count === 0 || window.skip >= total;
      return { total, objects: isEmpty ? [] : await this.within(candidates, window) };
    }
    if (total <= MOST_TESTED) return this.tested(candidates, scim, window);
    throw new ScimError(
      'tooMany',
      `No index serves this filter, and it would have to be tested on more than ${MOST_TESTED} objects. Narrow it, such as with: and displayName sw "A".`,
    );
  }

  private async page(of: Candidates, after: Cursor | undefined, limit: number): Promise<Page> {
    const { call, resource, filter } = of;
    await call.budget.pause();
    const query = { types: [resource.type], filter, orderBy: OLDEST_FIRST, after, limit };
    return this.store.query(call.state.log, { ...query, meter: call.budget });
  }

  private async within(candidates: Candidates, { skip, count }: Window): Promise<ScimObject[]> {
    const { call, resource, filter } = candidates;
    const head = await this.store.head(call.state.log);
    const list = JSON.stringify([
      call.state.log,
      head?.epoch,
      head?.position,
      resource.type,
      filter,
    ]);
    const keyAt = (index: number): string => hash('sha256', `${list}${index}`);
    let after = this.pageEnds.get(keyAt(skip));
    let index = after ? skip : 0;
    const objects: ScimObject[] = [];
    do {
      const goal = index < skip ? skip : skip + count;
      const page = await this.page(candidates, after, Math.min(goal - index, AT_ONCE));
      if (index >= skip) objects.push(...(page.objects as ScimObject[]));
      index += page.objects.length;
      after = page.next;
    } while (after && objects.length < count);
    if (after) this.pageEnds.set(keyAt(index), after);
    return objects;
  }

  private async tested(candidates: Candidates, scim: ScimFilter, window: Window): Promise<Found> {
    const { call, resource } = candidates;
    const tests = comparisonsOf(scim);
    const objects: ScimObject[] = [];
    let total = 0;
    let after: Cursor | undefined;
    do {
      const page = await this.page(candidates, after, AT_ONCE);
      for (const object of page.objects as ScimObject[]) {
        await call.budget.pause();
        const values = await resource.valuesToTest(call, object, tests);
        if (!matches(scim, { ...values, ...commonValues(call, resource, object) })) continue;
        if (total++ >= window.skip && objects.length < window.count) objects.push(object);
      }
      after = page.next;
    } while (after);
    return { total, objects };
  }
}
