import type { Collection, Db, Filter } from 'mongodb';
import type { Clock } from '#domain';
import { SignInLog, type SignInRange, type SignInRecord } from '../contracts/sign-in-log.js';
import type { MongoServer } from './server.js';
import type { Keyed } from './spaces.js';

type SignInDocument = Keyed & SignInRecord;

function indexFor({ userId, appId, outcome }: SignInRange): string {
  if (userId !== undefined) return 'user';
  if (outcome === 'failure') return 'failed';
  return appId === undefined ? 'time' : 'app';
}

export class MongoSignInLog extends SignInLog {
  private readonly records: Collection<SignInDocument>;

  constructor(
    private readonly server: MongoServer,
    database: Db,
    private readonly clock: Clock,
  ) {
    super();
    this.records = database.collection('signIns');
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
}
