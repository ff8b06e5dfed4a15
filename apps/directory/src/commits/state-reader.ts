import {
  live,
  notFound,
  type DirectoryObject,
  type Link,
  type ObjectOf,
  type ObjectType,
} from '#domain';
import type { DirectoryStore, LinkSelector } from '#storage';

/** The current state of one log, and of no other. */
export class StateReader {
  constructor(
    protected readonly store: DirectoryStore,
    readonly log: string,
  ) {}

  /** Those that exist, deleted items included. */
  objects(ids: readonly string[]): Promise<DirectoryObject[]> {
    return ids.length > 0 ? this.store.objects(this.log, ids) : Promise.resolve([]);
  }

  claimant(name: string): Promise<string | undefined> {
    return this.store.claimant(this.log, name);
  }

  links(selector: LinkSelector): Promise<Link[]> {
    return this.store.links(this.log, selector);
  }

  async object(id: string): Promise<DirectoryObject | undefined> {
    return (await this.objects([id]))[0];
  }

  /** A live object of one of the types. */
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
    return (await this.objects(ids)).flatMap((object) => live(object, ...types) ?? []);
  }

  async findByName<Type extends ObjectType>(
    name: string,
    ...types: readonly Type[]
  ): Promise<ObjectOf<Type> | undefined> {
    const id = await this.claimant(name);
    return id ? this.find(id, ...types) : undefined;
  }

  async require<Type extends ObjectType>(
    id: string,
    ...types: readonly Type[]
  ): Promise<ObjectOf<Type>> {
    const object = await this.find(id, ...types);
    if (!object) throw notFound(id);
    return object;
  }

  async isLinked(link: Link): Promise<boolean> {
    return (await this.links(link)).length > 0;
  }
}
