import type { Collection, Db, Filter } from 'mongodb';
import type { Clock } from '#domain';
import {
  ACTIVITY_KINDS,
  SignInLog,
  type SignInActivity,
  type SignInRange,
  type SignInRecord,
} from '../contracts/sign-in-log.js';
import { CLEARING_PATIENCE_MS } from './expiring-store.js';
import type { MongoServer } from './server.js';
import type { Keyed } from './spaces.js';

type SignInDocument = Keyed & SignInRecord;

/** Documents compare field by field, so with the time first, `$max` keeps the later one. */
type ActivityDocument = Keyed &
  Pick<SignInActivity, 'userId'> &
  Partial<Record<SignInActivity['kind'], Pick<SignInActivity, 'at' | 'traceId'>>>;

function indexFor({ userId, appId, outcome }: SignInRange): string {
  if (userId !== undefined) return 'user';
  if (outcome === 'failure') return 'failed';
  return appId === undefined ? 'time' : 'app';
}

export class MongoSignInLog extends SignInLog {
  private readonly records: Collection<SignInDocument>;
  private readonly activity: Collection<ActivityDocument>;
  private readonly starts: Collection<Keyed & { at: number }>;

  constructor(
    private readonly server: MongoServer,
    database: Db,
    private readonly clock: Clock,
  ) {
    super();
    this.records = database.collection('signIns');
    this.activity = database.collection('signInActivity');
    this.starts = database.collection('activityStarts');
  }

  async append(records: readonly SignInRecord[]): Promise<void> {
    if (records.length === 0) return;
    const operations = records.map((record) => {
      const filter = { _id: `${record.tenantId}/${record.at}/${record.id}` };
      return { updateOne: { filter, update: { $setOnInsert: record }, upsert: true } };
    });
    await this.server.call(() => this.records.bulkWrite(operations));
  }

  recent(tenantId: string, range: SignInRange): Promise<SignInRecord[]> {
    const { before, after, outcome, appId, userId, limit } = range;
    const direction = range.oldestFirst ? 1 : -1;
    const filter: Filter<SignInDocument> = {
      tenantId,
      expiresAt: { $gt: this.clock.now() },
      ...((before ?? after) && {
        at: { ...(before && { $lte: before.at }), ...(after && { $gte: after.at }) },
        $nor: [
          ...(before ? [{ at: before.at, id: { $gte: before.id } }] : []),
          ...(after ? [{ at: after.at, id: { $lte: after.id } }] : []),
        ],
      }),
      ...(outcome && { outcome }),
      ...(appId !== undefined && { appId }),
      ...(userId !== undefined && { userId }),
    };
    return this.server.find(this.records, filter, {
      hint: indexFor(range),
      sort: { at: direction, id: direction },
      projection: { _id: 0 },
      limit,
    });
  }

  async noteActivity(activity: readonly SignInActivity[]): Promise<void> {
    if (activity.length === 0) return;
    await this.begin([...new Set(activity.map(({ tenantId }) => tenantId))]);
    const operations = activity.map(({ tenantId, userId, kind, at, traceId }) => {
      const update = { $max: { [kind]: { at, traceId } }, $setOnInsert: { userId } };
      return { updateOne: { filter: { _id: `${tenantId}/${userId}` }, update, upsert: true } };
    });
    await this.server.call(() => this.activity.bulkWrite(operations, { ordered: false }));
  }

  async activityOf(tenantId: string, userIds: readonly string[]): Promise<SignInActivity[]> {
    const filter = { _id: { $in: userIds.map((userId) => `${tenantId}/${userId}`) } };
    const documents = await this.server.find(this.activity, filter, { hint: '_id_' });
    return documents.flatMap(({ userId, ...latest }) =>
      ACTIVITY_KINDS.flatMap((kind) => {
        const last = latest[kind];
        return last ? { tenantId, userId, kind, ...last } : [];
      }),
    );
  }

  async beginActivity(tenantId: string): Promise<number> {
    await this.begin([tenantId]);
    return (await this.server.byId(this.starts, tenantId))?.at ?? this.clock.now();
  }

  async forgetUser(tenantId: string, userId: string): Promise<void> {
    await this.server.call(() => this.activity.deleteOne({ _id: `${tenantId}/${userId}` }));
    const erase = { $unset: { ipAddress: '' } } as const;
    await this.server.call(
      () => this.records.updateMany({ tenantId, userId }, erase, { hint: 'user' }),
      CLEARING_PATIENCE_MS,
    );
  }

  async forgetTenant(tenantId: string): Promise<void> {
    await this.server.call(() => this.starts.deleteOne({ _id: tenantId }));
    // The zero is the character after the slash.
    const filter = { _id: { $gte: `${tenantId}/`, $lt: `${tenantId}0` } };
    await this.server.call(() => this.activity.deleteMany(filter), CLEARING_PATIENCE_MS);
  }

  private async begin(tenantIds: readonly string[]): Promise<void> {
    const update = { $setOnInsert: { at: this.clock.now() } };
    const operations = tenantIds.map((_id) => ({
      updateOne: { filter: { _id }, update, upsert: true },
    }));
    await this.server.call(() => this.starts.bulkWrite(operations, { ordered: false }));
  }
}
