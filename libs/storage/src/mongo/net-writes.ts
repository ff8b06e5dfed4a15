import type { AnyBulkWriteOperation, Document, Filter, WithoutId } from 'mongodb';
import type { Keyed } from './spaces.js';

const IDS_PER_DELETE = 1_000;

/** Turns changes made in order into their net effect: deletions first, then one write a document. */
export class NetWrites<Schema extends Keyed> {
  private readonly clearances: Document[] = [];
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
  clear(group: string, ids: { $gt: string; $lt: string }): void {
    for (const id of this.groups.get(group) ?? []) this.latest.delete(id);
    this.groups.delete(group);
    this.clearances.push({ _id: ids });
  }

  operations(): AnyBulkWriteOperation<Schema>[] {
    const deleted = [...this.latest].flatMap(([id, document]) => (document ? [] : [id]));
    const filters = [...this.clearances];
    for (let start = 0; start < deleted.length; start += IDS_PER_DELETE) {
      filters.push({ _id: { $in: deleted.slice(start, start + IDS_PER_DELETE) } });
    }
    const operations: AnyBulkWriteOperation<Schema>[] = filters.map((filter) => ({
      deleteMany: { filter: filter as Filter<Schema> },
    }));
    for (const [_id, replacement] of this.latest) {
      const filter = { _id } as Filter<Schema>;
      if (replacement) operations.push({ replaceOne: { filter, replacement, upsert: true } });
    }
    return operations;
  }
}
