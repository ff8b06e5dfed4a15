import { setTimeout as sleep } from 'node:timers/promises';
import type { Document, MongoClient } from 'mongodb';

const STALL_MS = 1_500;

interface IdleTransaction {
  readonly lsid: { readonly id: unknown };
  readonly transaction: { readonly parameters: Document; readonly timeActiveMicros: number };
}

function stateOf({ lsid, transaction }: IdleTransaction): string {
  return JSON.stringify([lsid.id, transaction.parameters, transaction.timeActiveMicros]);
}

function idleTransactions(client: MongoClient, appName: string): Promise<IdleTransaction[]> {
  const pipeline = [
    { $currentOp: { idleSessions: true } },
    { $match: { appName, type: 'idleSession', transaction: { $exists: true } } },
  ];
  return client
    .db('admin')
    .aggregate<IdleTransaction>(pipeline, { readConcern: 'local' })
    .toArray();
}

/**
 * A process that dies or freezes inside a transaction keeps its tenant locked for a minute. This
 * ends those of our own namespace and database user that have stood still. A writer that was only
 * slow finds its transaction aborted, and runs it again.
 */
export async function endStalledTransactions(client: MongoClient, appName: string): Promise<void> {
  const before = new Set((await idleTransactions(client, appName)).map(stateOf));
  if (before.size === 0) return;
  await sleep(STALL_MS, undefined, { ref: false });
  const stalled = (await idleTransactions(client, appName)).filter((each) =>
    before.has(stateOf(each)),
  );
  // An empty list would mean every session.
  if (stalled.length === 0) return;
  await client.db('admin').command({ killSessions: stalled.map(({ lsid }) => ({ id: lsid.id })) });
}
