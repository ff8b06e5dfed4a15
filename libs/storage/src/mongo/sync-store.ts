import type { Collection, Db } from 'mongodb';
import type { Row, RowChange } from '#projections';
import { CommitWatchers } from '../commit-watchers.js';
import { logMark, type LogMark, type LogRange } from '../contracts/log-marks.js';
import {
  SyncStore,
  type Checkpoint,
  type InboxMark,
  type InboxOutlook,
  type InboxPage,
  type InboxRange,
  type Receipt,
  type RejectedMessage,
  type RowPortion,
  type SyncCommit,
} from '../contracts/sync-store.js';
import type { WorkerReport } from '../contracts/worker-report.js';
import { isDuplicateKey } from './failures.js';
import { MongoInbox } from './inbox.js';
import { generationSpace, ProjectedRows } from './projected-rows.js';
import type { MongoServer } from './server.js';
import { CurrentSpaces, DroppedSpaces, newSpace, type Keyed } from './spaces.js';
import type { Transaction } from './transaction.js';

interface JsonDocument extends Keyed {
  body: string;
}

interface CheckpointDocument extends JsonDocument {
  /** The space that holds the log's inbox and receipts. */
  space: string;
  version: number;
  wakeAt?: number;
}

const KEPT_REJECTIONS = 100;
const NEWEST_FIRST = { sort: { at: -1, _id: -1 } } as const;

const parse = <Value>({ body }: JsonDocument): Value => JSON.parse(body) as Value;

export class MongoSyncStore extends SyncStore {
  private readonly progress: Collection<CheckpointDocument>;
  private readonly reports: Collection<JsonDocument>;
  private readonly rejections: Collection<JsonDocument & { at: number }>;
  private readonly projected: ProjectedRows;
  private readonly waiting: MongoInbox;
  private readonly inboxes: CurrentSpaces;
  private readonly dropped: DroppedSpaces;
  private readonly watchers = new CommitWatchers<Checkpoint>();

  constructor(
    private readonly server: MongoServer,
    database: Db,
  ) {
    super();
    this.progress = database.collection('checkpoints');
    this.reports = database.collection('workers');
    this.rejections = database.collection('rejected');
    this.projected = new ProjectedRows(server, database);
    this.waiting = new MongoInbox(server, database);
    this.inboxes = new CurrentSpaces(server, database.collection('checkpoints'));
    this.dropped = new DroppedSpaces(server, database, ['rows', 'inbox', 'receipts']);
  }

  async checkpoint(log: string): Promise<Checkpoint | undefined> {
    const found = await this.server.byId(this.progress, log);
    return found && parse(found);
  }

  rows(log: string, generation: string, keys: readonly string[]): Promise<Row[]> {
    return this.projected.withKeys(generationSpace(log, generation), keys);
  }

  rowPortion(log: string, generation: string, keys: readonly string[]): Promise<RowPortion> {
    return this.projected.portionWithKeys(generationSpace(log, generation), keys);
  }

  inboxPage(log: string, range: InboxRange): Promise<InboxPage> {
    return this.inboxes.read(log, (space) => this.waiting.page(space, range));
  }

  lastInInbox(log: string, objectId: string): Promise<InboxMark | undefined> {
    return this.inboxes.read(log, (space) => this.waiting.last(space, objectId));
  }

  async workers(): Promise<WorkerReport[]> {
    return (await this.server.find(this.reports, {}, { sort: { _id: 1 } })).map(
      parse<WorkerReport>,
    );
  }

  async commit(commit: SyncCommit): Promise<boolean> {
    const { checkpoint, rows = [] } = commit;
    const generation = generationSpace(checkpoint.log, checkpoint.generation);
    const stored = await this.server
      .transaction(async (transaction) => {
        const inbox = await this.replaceCheckpoint(transaction, commit);
        if (inbox === undefined) return false;
        await this.waiting.write(transaction, inbox, commit);
        await this.projected.write(transaction, generation, rows);
        return true;
      })
      .catch((error: unknown) => {
        if (isDuplicateKey(error)) return false;
        throw error;
      });
    if (!stored) return false;
    if (commit.reset) this.dropped.removal.start();
    this.watchers.notify(checkpoint);
    return true;
  }

  watch(listener: (checkpoint: Checkpoint) => void): () => void {
    return this.watchers.add(listener);
  }

  async checkpoints({ after = '', limit }: LogRange): Promise<Checkpoint[]> {
    const options = { sort: { _id: 1 }, limit } as const;
    const found = await this.server.find(this.progress, { _id: { $gt: after } }, options);
    return found.map(parse<Checkpoint>);
  }

  async receivedMarks(range: LogRange): Promise<LogMark[]> {
    const checkpoints = await this.checkpoints(range);
    return checkpoints.map(({ log, epoch, received }) => logMark(log, epoch, received));
  }

  async dueLogs(now: number, limit: number): Promise<string[]> {
    const options = { hint: 'due', sort: { wakeAt: 1 }, projection: { _id: 1 }, limit } as const;
    const found = await this.server.find(this.progress, { wakeAt: { $lte: now } }, options);
    return found.map(({ _id }) => _id);
  }

  outlook(log: string, paused: boolean): Promise<InboxOutlook> {
    return this.inboxes.read(log, (space) => this.waiting.outlook(space, paused));
  }

  countDueBefore(log: string, cutOff: number, paused: boolean): Promise<number> {
    return this.inboxes.read(log, (space) => this.waiting.countDueBefore(space, cutOff, paused));
  }

  receipts(log: string, objectId: string): Promise<Receipt[]> {
    return this.inboxes.read(log, (space) => this.waiting.receipts(space, objectId));
  }

  writeRows(log: string, generation: string, rows: readonly RowChange[]): Promise<void> {
    return this.projected.fill(generationSpace(log, generation), rows);
  }

  scanRows(log: string, generation: string): AsyncIterable<Row[]> {
    return this.projected.scan(generationSpace(log, generation));
  }

  async dropGeneration(log: string, generation: string): Promise<void> {
    const space = generationSpace(log, generation);
    await this.server.transaction((transaction) => this.dropped.add(transaction, [space]));
    await this.dropped.empty(space);
  }

  async dropLog({ log, version }: Checkpoint): Promise<boolean> {
    const generations = await this.projected.spacesOf(log);
    const spaces = await this.server.transaction(async (transaction) => {
      const { session } = transaction;
      const removed = await this.progress.findOneAndDelete({ _id: log, version }, { session });
      const all = removed ? [removed.space, ...generations] : [];
      await this.dropped.add(transaction, all);
      return all;
    });
    for (const space of spaces) await this.dropped.empty(space);
    return spaces.length > 0;
  }

  async reportWorker(report: WorkerReport): Promise<void> {
    const document = { body: JSON.stringify(report) };
    await this.server.call(() =>
      this.reports.replaceOne({ _id: report.id }, document, { upsert: true }),
    );
  }

  async forgetWorker(id: string): Promise<void> {
    await this.server.call(() => this.reports.deleteOne({ _id: id }));
  }

  async reject(message: RejectedMessage): Promise<void> {
    const _id = `${message.partition}/${message.offset.padStart(20, '0')}`;
    const $setOnInsert = { at: message.at, body: JSON.stringify(message) };
    await this.server.call(async () => {
      await this.rejections.updateOne({ _id }, { $setOnInsert }, { upsert: true });
      const old = await this.rejections
        .find({}, { ...NEWEST_FIRST, skip: KEPT_REJECTIONS })
        .toArray();
      if (old.length > 0)
        await this.rejections.deleteMany({ _id: { $in: old.map((each) => each._id) } });
    });
  }

  async rejected(): Promise<RejectedMessage[]> {
    const found = await this.server.find(
      this.rejections,
      {},
      { ...NEWEST_FIRST, limit: KEPT_REJECTIONS },
    );
    return found.map(parse<RejectedMessage>);
  }

  stop(): void {
    this.dropped.removal.stop();
  }

  /** Returns the space of the inbox, unless the version is stale. */
  private async replaceCheckpoint(
    transaction: Transaction,
    { checkpoint, reset }: SyncCommit,
  ): Promise<string | undefined> {
    const { session } = transaction;
    const { log: _id, version, wakeAt } = checkpoint;
    const stored = { version, wakeAt, body: JSON.stringify(checkpoint) };
    const space = newSpace();
    if (version === 1) {
      await this.progress.insertOne({ _id, space, ...stored }, { session });
      return space;
    }
    const before = await this.progress.findOneAndUpdate(
      { _id, version: version - 1 },
      {
        $set: reset ? { ...stored, space } : stored,
        ...(wakeAt === undefined && { $unset: { wakeAt: true } }),
      },
      { session, projection: { space: 1 } },
    );
    if (!before || !reset) return before?.space;
    await this.dropped.add(transaction, [before.space]);
    return space;
  }
}
