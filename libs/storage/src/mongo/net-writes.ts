import type { AnyBulkWriteOperation, Collection, Filter, OptionalId, WithoutId } from 'mongodb';
import type { IdRange, Keyed } from './spaces.js';
import type { Transaction } from './transaction.js';

const STEP = 1_000;

/** Turns changes made in order into their net effect: deletions first, then one write a document. */
export class NetWrites<Schema extends Keyed> {
  private readonly clearances: IdRange[] = [];
  private readonly latest = new Map<string, WithoutId<Schema> | undefined>();
  private readonly groups = new Map<string, string[]>();

  put(id: string, document: WithoutId<Schema>, group?: string): void {
    this.latest.set(id, document);
    if (group === undefined) return;
    const members = this.groups.get(group);
    if (members) members.push(id);
    else this.groups.set(group, [id]);
  }

  delete(id: string): void {
    this.latest.set(id, undefined);
  }

  /** Deletes what was put in the group so far, and the stored documents with ids in the range. */
  clear(group: string, ids: IdRange): void {
    for (const id of this.groups.get(group) ?? []) this.latest.delete(id);
    this.groups.delete(group);
    this.clearances.push(ids);
  }

  /**
   * Deletes in steps, because one range can hold more than a round trip has time for. `absent` has
   * the ids that are known to have no document.
   */
  async flush(
    transaction: Transaction,
    collection: Collection<Schema>,
    absent?: ReadonlySet<string>,
  ): Promise<void> {
    let deleted = [...this.latest].flatMap(([id, document]) => (document ? [] : [id]));
    for (let start = 0; start < this.clearances.length; start += STEP) {
      const $or = this.clearances.slice(start, start + STEP).map((_id) => ({ _id }));
      deleted = deleted.concat(await transaction.ids(collection, { $or } as Filter<Schema>));
    }
    for (let start = 0; start < deleted.length; start += STEP) {
      const filter = { _id: { $in: deleted.slice(start, start + STEP) } } as Filter<Schema>;
      await transaction.write(collection, [{ deleteMany: { filter } }]);
    }
    const put = [...this.latest].flatMap(([id, document]) => (document ? [id] : []));
    const vacant = absent ?? (await transaction.vacant(collection, put));
    const inserts: AnyBulkWriteOperation<Schema>[] = [];
    const replacements: AnyBulkWriteOperation<Schema>[] = [];
    for (const [_id, replacement] of this.latest) {
      if (!replacement) continue;
      if (vacant.has(_id)) {
        inserts.push({ insertOne: { document: { _id, ...replacement } as OptionalId<Schema> } });
      } else {
        const filter = { _id } as Filter<Schema>;
        replacements.push({ replaceOne: { filter, replacement, upsert: true } });
      }
    }
    await transaction.write(collection, [...inserts, ...replacements]);
  }
}
