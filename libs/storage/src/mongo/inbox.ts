import type { Collection, Db, Filter } from 'mongodb';
import {
  LATEST_RECEIPTS,
  type InboxEntry,
  type InboxMark,
  type InboxOutlook,
  type InboxPage,
  type InboxRange,
  type Receipt,
  type SyncCommit,
} from '../contracts/sync-store.js';
import { NetWrites } from './net-writes.js';
import type { MongoServer } from './server.js';
import { idIn, idsUnder, type Keyed } from './spaces.js';
import type { Transaction } from './transaction.js';

interface EntryDocument extends Keyed {
  space: string;
  position: number;
  subject: string;
  delayed: boolean;
  dueAt: number;
  body: string;
}

interface ReceiptDocument extends Keyed {
  body: string;
}

type Due = NonNullable<InboxRange['due']>;

/** With fewer entries due than this, they are found by due time and not by reading in order. */
const FEW_DUE = 1_000;
const IN_ORDER = { hint: 'position', sort: { position: 1 } } as const;
const POSITION = { _id: 0, position: 1 };

const unlessHeld = (paused: boolean): Filter<EntryDocument> => ({
  delayed: { $in: paused ? [false] : [false, true] },
});

/** The events that wait for their due time, and the receipts of those that did. */
export class MongoInbox {
  private readonly waiting: Collection<EntryDocument>;
  private readonly applied: Collection<ReceiptDocument>;

  constructor(
    private readonly server: MongoServer,
    database: Db,
  ) {
    this.waiting = database.collection('inbox');
    this.applied = database.collection('receipts');
  }

  async write(transaction: Transaction, space: string, commit: SyncCommit): Promise<void> {
    const entries = new NetWrites<EntryDocument>();
    for (const entry of commit.enqueue ?? []) {
      const { event, delayed, dueAt } = entry;
      const { position, subject } = event;
      const body = JSON.stringify(entry);
      entries.put(idIn(space, position), { space, position, subject, delayed, dueAt, body });
    }
    for (const position of commit.dequeue ?? []) entries.delete(idIn(space, position));
    const receipts = new NetWrites<ReceiptDocument>();
    for (const receipt of commit.receipts ?? []) {
      receipts.put(idIn(space, receipt.objectId, receipt.position), {
        body: JSON.stringify(receipt),
      });
    }
    await entries.flush(transaction, this.waiting);
    await receipts.flush(transaction, this.applied);
  }

  async page(space: string, range: InboxRange): Promise<InboxPage> {
    const { objectIds, due, after = 0, limit } = range;
    const tests: Filter<EntryDocument>[] = [{ space, position: { $gt: after } }];
    if (objectIds) tests.push({ subject: { $in: objectIds } });
    if (due) {
      const byTime = { ...unlessHeld(due.paused), dueAt: { $lte: due.now } };
      tests.push({ $or: [{ position: { $lte: due.through } }, byTime] });
    }
    const positions = due && !objectIds && (await this.fewDue(space, due, after, limit));
    if (positions && positions.length === 0) return { entries: [], isFull: false };
    if (positions) tests.push({ position: { $in: positions } });
    const options = { ...IN_ORDER, ...(objectIds && { hint: 'subject' }), limit };
    const { rows, isFull } = await this.server.portion(
      this.waiting,
      { $and: tests },
      options,
      ({ body }) => body.length,
    );
    return { entries: rows.map(({ body }) => JSON.parse(body) as InboxEntry), isFull };
  }

  last(space: string, subject: string): Promise<InboxMark | undefined> {
    const projection = { ...POSITION, dueAt: 1 };
    const latest = { hint: 'subject', sort: { position: -1 }, projection } as const;
    return this.server.first(this.waiting, { space, subject }, latest);
  }

  async outlook(space: string, paused: boolean): Promise<InboxOutlook> {
    const soonest = { hint: 'due', sort: { dueAt: 1 } } as const;
    const [first, next] = await Promise.all([
      this.server.first(this.waiting, { space }, IN_ORDER),
      this.server.first(this.waiting, { space, ...unlessHeld(paused) }, soonest),
    ]);
    return {
      ...(first && { firstPosition: first.position }),
      ...(next && { nextDueAt: next.dueAt }),
    };
  }

  countDueBefore(space: string, cutOff: number, paused: boolean): Promise<number> {
    const filter = { space, ...unlessHeld(paused), dueAt: { $lt: cutOff } };
    return this.server.count(this.waiting, filter, 'due');
  }

  async receipts(space: string, objectId: string): Promise<Receipt[]> {
    // The ids end in the position as text, so a longer one is later.
    const stages = [
      { $match: { _id: idsUnder(space, objectId) } },
      { $set: { length: { $strLenBytes: '$_id' } } },
      { $sort: { length: -1, _id: -1 } },
      { $limit: LATEST_RECEIPTS },
    ];
    const found = await this.server.call(() =>
      this.applied.aggregate<ReceiptDocument>(stages).toArray(),
    );
    return found.map(({ body }) => JSON.parse(body) as Receipt).reverse();
  }

  private async fewDue(
    space: string,
    { now, paused, through }: Due,
    after: number,
    limit: number,
  ): Promise<number[] | undefined> {
    const [due, flushed] = await Promise.all([
      this.server.find(
        this.waiting,
        { space, ...unlessHeld(paused), dueAt: { $lte: now } },
        { hint: 'due', projection: POSITION, limit: FEW_DUE },
      ),
      this.server.find(
        this.waiting,
        { space, position: { $gt: after, $lte: through } },
        { ...IN_ORDER, projection: POSITION, limit: through > after ? limit : 0 },
      ),
    ]);
    return due.length < FEW_DUE ? [...due, ...flushed].map(({ position }) => position) : undefined;
  }
}
