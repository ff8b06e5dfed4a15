import { uniqueName } from '#domain';
import type { StateReader } from '../commits/state-reader.js';
import type { SyncChange } from './change.js';

/** Well under the size of MongoDB's connection pool, which other tenants share. */
const READS_AT_ONCE = 16;

async function readEach<Item, Result>(
  items: readonly Item[],
  read: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += READS_AT_ONCE) {
    results.push(...(await Promise.all(items.slice(start, start + READS_AT_ONCE).map(read))));
  }
  return results;
}

function namesIn(change: SyncChange): string[] {
  const own = uniqueName.immutableId(change.anchor);
  if ('member' in change) return [own, uniqueName.immutableId(change.member)];
  if (change.action !== 'upsert' || change.type !== 'user') return [own];
  return [own, uniqueName.upn(change.properties.userPrincipalName ?? '')];
}

/**
 * Has the draft load the names and objects that the changes will ask it for. One by one, they
 * would be some 1,500 round trips in a row, with the tenant's other writes waiting behind them.
 */
export async function readAhead(
  draft: StateReader,
  changes: readonly SyncChange[],
  newIds: readonly string[],
): Promise<void> {
  const names = [...new Set(changes.flatMap(namesIn))];
  const ids = await readEach(names, (name) => draft.claimant(name));
  await draft.objects([...ids.filter((id) => id !== undefined), ...newIds]);
}
