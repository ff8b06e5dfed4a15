import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Clock } from '#domain';
import {
  SignInLog,
  type SignInActivity,
  type SignInRange,
  type SignInRecord,
} from '../contracts/sign-in-log.js';
import type { DatabaseFile } from './database-file.js';

const STEP_ROWS = 500;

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

  async noteActivity(activity: readonly SignInActivity[]): Promise<void> {
    this.file.transaction(() => {
      for (const tenantId of new Set(activity.map((each) => each.tenantId))) this.begin(tenantId);
      for (const { tenantId, userId, kind, at, traceId } of activity) {
        this.file.run(
          `INSERT INTO sign_in_activity VALUES (?, ?, ?, ?, ?)
           ON CONFLICT DO UPDATE SET at = excluded.at, trace = excluded.trace WHERE excluded.at >= at`,
          [tenantId, userId, kind, at, traceId],
        );
      }
    });
  }

  async activityOf(tenantId: string, userIds: readonly string[]): Promise<SignInActivity[]> {
    const rows = this.file.all<string>(
      `SELECT json_object('tenantId', tenant, 'userId', user, 'kind', kind, 'at', at, 'traceId', trace)
       FROM sign_in_activity WHERE tenant = ? AND user IN (SELECT value FROM json_each(?))`,
      tenantId,
      JSON.stringify(userIds),
    );
    return rows.map((row) => JSON.parse(row) as SignInActivity);
  }

  async beginActivity(tenantId: string): Promise<number> {
    this.begin(tenantId);
    const sql = 'SELECT at FROM activity_starts WHERE tenant = ?';
    return this.file.get<number>(sql, tenantId) ?? this.clock.now();
  }

  async forgetUser(tenantId: string, userId: string): Promise<void> {
    this.file.run('DELETE FROM sign_in_activity WHERE tenant = ? AND user = ?', tenantId, userId);
    for (let before: SignInRange['before']; ; await nextTurn()) {
      const records = await this.recent(tenantId, { userId, before, limit: STEP_ROWS });
      const addressed = records.filter(({ ipAddress }) => ipAddress !== undefined);
      if (addressed.length > 0) this.file.transaction(() => this.eraseAddresses(addressed));
      before = records[STEP_ROWS - 1];
      if (!before) return;
    }
  }

  async forgetTenant(tenantId: string): Promise<void> {
    const step = `DELETE FROM sign_in_activity WHERE tenant = ? LIMIT ${STEP_ROWS}`;
    this.file.run('DELETE FROM activity_starts WHERE tenant = ?', tenantId);
    while (this.file.run(step, tenantId) === STEP_ROWS) await nextTurn();
  }

  private begin(tenantId: string): void {
    this.file.run(
      'INSERT OR IGNORE INTO activity_starts VALUES (?, ?)',
      tenantId,
      this.clock.now(),
    );
  }

  private eraseAddresses(records: readonly SignInRecord[]): void {
    for (const { tenantId, at, id } of records) {
      this.file.run(
        `UPDATE sign_ins SET body = json_remove(body, '$.ipAddress')
         WHERE tenant = ? AND at = ? AND id = ?`,
        [tenantId, at, id],
      );
    }
    this.file.notePurge();
  }
}
