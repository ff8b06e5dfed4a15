import type { AnyBulkWriteOperation } from 'mongodb';
import { isFeedType, type Change } from '#domain';
import type { LogAppend } from '../contracts/directory-store.js';
import { AppendConflictError } from '../contracts/errors.js';
import { STAGED, stagedLog, unstaged } from '../contracts/staged-logs.js';
import {
  eventDocument,
  linkId,
  objectDocument,
  type ClaimDocument,
  type EventDocument,
  type LinkDocument,
  type LogCollections,
  type ObjectDocument,
} from './log-documents.js';
import { NetWrites } from './net-writes.js';
import { idIn, idsUnder, newSpace } from './spaces.js';
import type { Transaction } from './transaction.js';

/** The writes of one transaction, gathered by collection. */
class AppendWrites {
  readonly events: AnyBulkWriteOperation<EventDocument>[] = [];
  readonly blankings: AnyBulkWriteOperation<EventDocument>[] = [];
  readonly objects = new NetWrites<ObjectDocument>();
  readonly links = new NetWrites<LinkDocument>();
  /** Each of these fails on the unique index if another object holds the name. */
  readonly firstClaims: AnyBulkWriteOperation<ClaimDocument>[] = [];
  readonly laterClaims = new NetWrites<ClaimDocument>();
  readonly absentObjects = new Set<string>();
  private readonly absentClaims = new Set<string>();
  private readonly holders = new Map<string, string | undefined>();

  add(space: string, { log, expected, events, changes, absent }: LogAppend): void {
    for (const id of absent?.ids ?? []) this.absentObjects.add(idIn(space, id));
    for (const name of absent?.names ?? []) this.absentClaims.add(idIn(space, name));
    for (const [index, event] of events.entries()) {
      const document = eventDocument(space, expected + index + 1, event);
      this.events.push({ insertOne: { document } });
    }
    for (const change of changes) this.apply(unstaged(log), space, change);
  }

  private apply(log: string, space: string, change: Change): void {
    switch (change.kind) {
      case 'put': {
        const { object } = change;
        return this.objects.put(idIn(space, object.id), objectDocument(log, space, object));
      }
      case 'delete':
        return this.objects.delete(idIn(space, change.id));
      case 'link': {
        const { relation, from, to } = change.link;
        const link = { space, relation, from, to };
        return this.links.put(linkId(space, link), link, idIn(space, from));
      }
      case 'unlink':
        return this.links.delete(linkId(space, change.link));
      case 'unlinkAll':
        return this.links.clear(idIn(space, change.from), idsUnder(space, change.from));
      case 'claim':
        return this.claim(idIn(space, change.name), change.name, change.id);
      case 'release':
        this.holders.set(idIn(space, change.name), undefined);
        return this.laterClaims.delete(idIn(space, change.name));
      case 'blankEvents': {
        const filter = { space, subject: change.id };
        const update = { $unset: { data: true } } as const;
        this.blankings.push({ updateMany: { filter, update, hint: 'subject' } });
      }
    }
  }

  private claim(_id: string, name: string, id: string): void {
    if (!this.holders.has(_id)) {
      const update = { $setOnInsert: { name } };
      this.firstClaims.push(
        this.absentClaims.has(_id)
          ? { insertOne: { document: { _id, name, id } } }
          : { updateOne: { filter: { _id, id }, update, upsert: true } },
      );
    } else if (this.holders.get(_id) === undefined) {
      this.laterClaims.put(_id, { name, id });
    } else if (this.holders.get(_id) !== id) {
      throw new AppendConflictError('A unique name is held by another object.');
    }
    this.holders.set(_id, id);
  }
}

/**
 * This is the transaction's first write, so that of two writers one stops before doing any work.
 */
async function advanceHead(
  { heads }: LogCollections,
  { session }: Transaction,
  { log, epoch, expected, events }: LogAppend,
  now: number,
): Promise<string> {
  const position = expected + events.length;
  const changesFeeds = events.some(({ objecttype }) => isFeedType(objecttype));
  const head = await heads.findOneAndUpdate(
    { _id: log, epoch, position: expected },
    {
      $set: { position, ...(changesFeeds && { feedsChangedAt: position }) },
      $setOnInsert: { space: newSpace(), published: 0 },
      ...(events.length > 0 && !log.startsWith(STAGED) && { $min: { behindSince: now } }),
    },
    { session, upsert: expected === 0, returnDocument: 'after' },
  );
  if (head) return head.space;
  throw new AppendConflictError(`The log ${log} is not at position ${expected} of that epoch.`);
}

/** Gives the staged log the name of `log`, and returns the space that had it. */
export async function promoteHead(
  { heads }: LogCollections,
  { session }: Transaction,
  { log, epoch }: Pick<LogAppend, 'log' | 'epoch'>,
  now: number,
): Promise<string | undefined> {
  const staged = await heads.findOneAndDelete({ _id: stagedLog(log), epoch }, { session });
  if (!staged) {
    throw new AppendConflictError(`No replacement of the log ${log} is staged in that epoch.`);
  }
  const head = { ...staged, _id: log, behindSince: now };
  return (await heads.findOneAndReplace({ _id: log }, head, { session, upsert: true }))?.space;
}

export async function writeAppends(
  collections: LogCollections,
  transaction: Transaction,
  appends: readonly LogAppend[],
  now: number,
): Promise<void> {
  const writes = new AppendWrites();
  for (const append of appends) {
    writes.add(await advanceHead(collections, transaction, append, now), append);
  }
  await transaction.write(collections.claims, writes.firstClaims);
  await writes.laterClaims.flush(transaction, collections.claims);
  await transaction.write(collections.events, [...writes.events, ...writes.blankings]);
  await writes.objects.flush(transaction, collections.objects, writes.absentObjects);
  await writes.links.flush(transaction, collections.links);
}
