import {
  live,
  type AppRoleAssignment,
  type DirectoryObject,
  type Link,
  type ObjectOf,
  type ObjectType,
} from '#domain';
import type { DirectoryStore } from '#storage';
import { eachObject } from '../state/all-objects.js';
import { eachEvent, type LogSource } from './log-events.js';
import { assignmentsAt, type AssignmentEnds } from './past-assignments.js';
import { linksAt, type LinkEnds } from './past-links.js';
import { objectAt } from './past-objects.js';
import { resolvePoint } from './points.js';

/**
 * One log's state as it was just after the event at a position. A read costs what has changed since
 * then, or the object's own events, and never the whole log. Objects come with their secrets, as a
 * `StateReader`'s do. A person who has since been purged is found at no position.
 */
export class PastReader implements LogSource {
  constructor(
    readonly store: DirectoryStore,
    readonly log: string,
    readonly position: number,
    readonly onPage?: LogSource['onPage'],
  ) {}

  /** Opens the log at a point that a caller wrote, which is a position or an ISO time. */
  static async at(source: LogSource, point: string, now: number): Promise<PastReader> {
    const { store, log, onPage } = source;
    return new PastReader(store, log, await resolvePoint(source, point, now), onPage);
  }

  /** Includes an item that was among the deleted ones. For app role assignments, use `assignments`. */
  async object(id: string): Promise<DirectoryObject | undefined> {
    const [current] = await this.store.objects(this.log, [id]);
    if (current?.objectType === 'appRoleAssignment') return undefined;
    return objectAt(this, id, this.position, current);
  }

  /** Returns the object if it was of one of the types and was not deleted. */
  async find<Type extends ObjectType>(
    id: string,
    ...types: readonly Type[]
  ): Promise<ObjectOf<Type> | undefined> {
    return live(await this.object(id), ...types);
  }

  async findAll<Type extends ObjectType>(
    ids: readonly string[],
    ...types: readonly Type[]
  ): Promise<ObjectOf<Type>[]> {
    const found: ObjectOf<Type>[] = [];
    for (const id of new Set(ids)) {
      const object = await this.find(id, ...types);
      if (object) found.push(object);
    }
    return found;
  }

  /** All of the objects of a type that were live, so it is for a type that a tenant has few of. */
  async all<Type extends ObjectType>(type: Type): Promise<ObjectOf<Type>[]> {
    const ids = new Set<string>();
    for await (const { id } of eachObject(this.store, this.log, { types: [type] })) ids.add(id);
    const since = { objectType: type, after: this.position };
    for await (const { subject } of eachEvent(this, since)) ids.add(subject);
    return this.findAll([...ids].sort(), type);
  }

  /**
   * A group's members are `{ relation: 'member', end: 'from' }`, and a user's groups and roles are
   * `end: 'to'`. That direction reads the changes since the position once for each call, so ask for
   * many objects together. Pass the far ends through `find`, since some may not have been live.
   */
  links(ends: LinkEnds): Promise<Link[]> {
    return linksAt(this, this.position, ends);
  }

  assignments(ends: AssignmentEnds): Promise<AppRoleAssignment[]> {
    return assignmentsAt(this, this.position, ends);
  }
}
