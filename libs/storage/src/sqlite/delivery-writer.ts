import { MOST_ATTEMPTS, type FeedChanges } from '../contracts/delivery-store.js';
import type { FeedKey, FeedState } from '../contracts/feed-state.js';
import type { DatabaseFile } from './database-file.js';

/** This SQL condition takes two parameters: a tenant, and one of its feeds. */
export const IN_FEED = 'tenant = ? AND feed = ?';

const json = (value: unknown): string | null =>
  value === undefined ? null : JSON.stringify(value);

function storeState(file: DatabaseFile, state: FeedState): boolean {
  const { tenantId, feedId, version } = state;
  const sql =
    version === 1
      ? 'INSERT OR IGNORE INTO feeds (version, body, tenant, feed) VALUES (?, ?, ?, ?)'
      : `UPDATE feeds SET version = ?, body = ? WHERE ${IN_FEED} AND version = ?`;
  const expected = version === 1 ? [] : [version - 1];
  return file.run(sql, version, json(state), tenantId, feedId, ...expected) === 1;
}

/** The caller must have begun a transaction. */
export function purgeIn(file: DatabaseFile, key: FeedKey, objectIds: readonly string[]): void {
  const values = [key.tenantId, key.feedId, JSON.stringify(objectIds)];
  const among = 'IN (SELECT value FROM json_each(?)) AND personal IS NOT NULL';
  const cleared =
    file.run(`UPDATE feed_links SET personal = NULL WHERE ${IN_FEED} AND key ${among}`, values) +
    file.run(
      `UPDATE feed_attempts INDEXED BY feed_attempts_by_object SET personal = NULL
       WHERE ${IN_FEED} AND object ${among}`,
      values,
    );
  if (cleared > 0) file.notePurge();
}

/** Runs the statements of a feed's commit. The caller must have begun a transaction. */
export function writeFeed(file: DatabaseFile, state: FeedState, changes: FeedChanges): boolean {
  if (!storeState(file, state)) return false;
  const feed = [state.tenantId, state.feedId];
  for (const key of changes.removedEntries ?? []) {
    file.run(`DELETE FROM feed_entries WHERE ${IN_FEED} AND key = ?`, ...feed, key);
  }
  for (const entry of changes.entries ?? []) {
    const values = [...feed, entry.key, entry.rank, entry.dueAt, entry.since, json(entry)];
    file.run('REPLACE INTO feed_entries VALUES (?, ?, ?, ?, ?, ?, ?)', values);
  }
  for (const key of changes.removedLinks ?? []) {
    file.run(`DELETE FROM feed_links WHERE ${IN_FEED} AND key = ?`, ...feed, key);
  }
  for (const { key, value, personal } of changes.links ?? []) {
    const values = [...feed, key, json(value), json(personal)];
    file.run('REPLACE INTO feed_links VALUES (?, ?, ?, ?, ?)', values);
  }
  for (const { personal, ...attempt } of changes.attempts ?? []) {
    const { number, id, kind, objectId, at, expiresAt } = attempt;
    const values = [number, id, kind, objectId, at, expiresAt, json(attempt), json(personal)];
    file.run(
      'REPLACE INTO feed_attempts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
      ...feed,
      ...values,
    );
  }
  if (changes.attempts?.length && state.attempts > MOST_ATTEMPTS) {
    const sql = `DELETE FROM feed_attempts WHERE ${IN_FEED} AND number <= ?`;
    file.run(sql, ...feed, state.attempts - MOST_ATTEMPTS);
  }
  if (changes.purged?.length) purgeIn(file, state, changes.purged);
  for (const id of changes.removedRequests ?? []) {
    file.run(`DELETE FROM feed_requests WHERE ${IN_FEED} AND id = ?`, ...feed, id);
  }
  return true;
}
