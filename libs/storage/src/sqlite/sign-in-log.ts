import type { Clock } from '#domain';
import { SignInLog, type SignInRange, type SignInRecord } from '../contracts/sign-in-log.js';
import type { DatabaseFile } from './database-file.js';

function indexFor({ userId, appId, outcome }: SignInRange): string {
  if (userId !== undefined) return 'sign_ins_by_user';
  if (outcome === 'failure') return 'sign_ins_failed';
  return appId === undefined ? 'sign_ins_by_time' : 'sign_ins_by_app';
}

export class SqliteSignInLog extends SignInLog {
  constructor(
    private readonly file: DatabaseFile,
    private readonly clock: Clock,
  ) {
    super();
  }

  async append(records: readonly SignInRecord[]): Promise<void> {
    this.file.transaction(() => {
      for (const record of records) {
        const { tenantId, at, id, outcome, appId = null, userId = null, expiresAt } = record;
        this.file.run(
          `INSERT OR IGNORE INTO sign_ins (tenant, at, id, outcome, app, user, expires_at, body)
           VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
          [tenantId, at, id, outcome, appId, userId, expiresAt, JSON.stringify(record)],
        );
      }
    });
  }

  async recent(tenantId: string, range: SignInRange): Promise<SignInRecord[]> {
    const { before, after, outcome, appId, userId, limit } = range;
    const tests = [
      'tenant = @tenantId AND expires_at > @now',
      before && '(at, id) < (@at, @id)',
      after && '(at, id) > (@afterAt, @afterId)',
      outcome && (outcome === 'failure' ? "outcome = 'failure'" : "outcome = 'success'"),
      appId !== undefined && 'app = @appId',
      userId !== undefined && 'user = @userId',
    ];
    const order = range.oldestFirst ? 'at, id' : 'at DESC, id DESC';
    const bounds = { at: before?.at, id: before?.id, afterAt: after?.at, afterId: after?.id };
    const bodies = this.file.all<string>(
      `SELECT body FROM sign_ins INDEXED BY ${indexFor(range)}
       WHERE ${tests.filter(Boolean).join(' AND ')} ORDER BY ${order} LIMIT @limit + 0`,
      { tenantId, now: this.clock.now(), ...bounds, appId, userId, limit },
    );
    return bodies.map((body) => JSON.parse(body) as SignInRecord);
  }
}
