import { LRUCache } from 'lru-cache';
import { isGuid } from '#domain';
import type { Transaction } from './transaction.js';

/**
 * The objects and unique names that a command expects to read. They are only a hint, which lets the
 * commands of a group share their round trips to the store.
 */
export interface Reads {
  readonly ids: readonly string[];
  readonly names: readonly string[];
}

const MOST_REMEMBERED = 16;

/** Reads in one round what a group of commands would otherwise read one thing after another. */
export class ReadAhead {
  /** The domains that each tenant's last group consulted, which its next is likely to need too. */
  private readonly consulted = new LRUCache<string, string[]>({ max: 1_000 });

  async before({ tenant, dynamicGroups }: Transaction, reads: readonly Reads[]): Promise<void> {
    if (reads.length === 0) return;
    const usual = this.consulted.get(tenant.log) ?? [];
    await Promise.all([
      tenant.objectPortion([...reads.flatMap(({ ids }) => ids), ...usual]),
      tenant.readClaims(reads.flatMap(({ names }) => names)),
      dynamicGroups.readIds(),
    ]);
  }

  after({ tenant }: Transaction): void {
    const domains = tenant.consulted.filter((id) => !isGuid(id));
    this.consulted.set(tenant.log, domains.slice(-MOST_REMEMBERED));
  }
}
