import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import {
  decideRestoreTenant,
  event,
  live,
  place,
  Refusal,
  SYSTEM_LOG,
  type Clock,
  type DirectoryEvent,
  type DirectoryObject,
  type NewEvent,
} from '#domain';
import {
  AppendConflictError,
  stagedLog,
  type Cursor,
  type DirectoryStore,
  type LogAppend,
  type LogHead,
  type Selection,
} from '#storage';
import { BackupError } from './format.js';
import type { TenantContents } from './inspect-backup.js';
import { changesOf, LogLoader } from './log-loader.js';
import { patiently } from './patience.js';
import { readBackup } from './read-backup.js';

const PAGE = 500;
/** The system log may move on between reading it and the swap, which is then decided again. */
const MOST_SWAPS = 50;

/**
 * Puts one tenant's log back while the server runs. The log is loaded out of sight, and takes the
 * place of the present one in a single transaction, so an interruption changes nothing.
 */
export class TenantRestore {
  private readonly tenantId: string;
  private readonly correlationid = randomUUID();

  constructor(
    private readonly store: DirectoryStore,
    private readonly contents: TenantContents,
    private readonly clock: Clock,
    private readonly actor = 'operator',
  ) {
    this.tenantId = contents.registration.tenant.id;
  }

  /** Throws for whatever would refuse the restore, and says whether the tenant is there. */
  async check(): Promise<{ readonly exists: boolean }> {
    const [first] = await this.store.events(SYSTEM_LOG, { limit: 1 });
    if (first?.id !== this.contents.registration.installation) {
      throw new BackupError(
        "The backup is of another installation, whose keys sealed the tenant's secrets. Restore " +
          'a backup of that whole installation first, or move the tenant with `tenantry export`.',
      );
    }
    await this.systemAppend();
    return { exists: (await this.store.head(this.tenantId)) !== undefined };
  }

  async run(input: Readable): Promise<void> {
    const { store, contents } = this;
    const staged = stagedLog(this.tenantId);
    const loader = new LogLoader(store, [contents.log], stagedLog);
    const epoch = loader.epochOf(contents.log);
    await patiently(() => store.append([], [staged]));
    try {
      await readBackup(input, (entry) => ('event' in entry ? loader.add(entry.event) : undefined));
      await loader.flush();
      await this.endSessions(loader);
      await loader.finish();
      await this.swap(epoch);
    } catch (error) {
      if ((await store.head(staged))?.epoch === epoch) await store.append([], [staged]);
      if (!(error instanceof AppendConflictError)) throw error;
      throw new BackupError(
        'The tenant was deleted or restored by someone else meanwhile. This restore changed nothing.',
      );
    }
  }

  /** The restore may undo a revocation, so no session or refresh token may outlast it. */
  private async endSessions(loader: LogLoader): Promise<void> {
    let head = this.contents.log;
    for (const deleted of [false, true]) {
      for await (const users of this.pages(stagedLog(this.tenantId), {
        types: ['user'],
        deleted,
      })) {
        const revocations = users.map((user) => event('SignInSessionsRevoked', user));
        for (const each of this.placed(revocations, head)) await loader.add(each);
        head = { ...head, position: head.position + users.length };
      }
    }
  }

  private async swap(epoch: string): Promise<void> {
    const { store, tenantId } = this;
    for (let attempt = 1; ; attempt++) {
      try {
        return await patiently(async () =>
          store.promote(tenantId, epoch, [await this.systemAppend()]),
        );
      } catch (error) {
        if (!(error instanceof AppendConflictError)) throw error;
        // An attempt that got no answer may have been stored.
        if ((await store.head(tenantId))?.epoch === epoch) return;
        if ((await store.head(stagedLog(tenantId)))?.epoch !== epoch) throw error;
        if (attempt < MOST_SWAPS) continue;
        throw new BackupError('Other tenants kept claiming names first. Nothing was changed.');
      }
    }
  }

  /** It may have no events, but it still makes the swap conflict with a name that is claimed meanwhile. */
  private async systemAppend(): Promise<LogAppend> {
    const { store, tenantId } = this;
    const saved = this.contents.registration;
    const head = (await store.head(SYSTEM_LOG)) as LogHead;
    const found = await store.objects(SYSTEM_LOG, [tenantId, ...saved.claims.map(({ id }) => id)]);
    const filter = { kind: 'eq', property: 'tenantId', value: tenantId } as const;
    for await (const page of this.pages(SYSTEM_LOG, { types: ['holding'], filter })) {
      found.push(...page);
    }
    const present = {
      tenant: live(
        found.find(({ id }) => id === tenantId),
        'tenant',
      ),
      claims: found.filter((object) => object.objectType === 'holding'),
    };
    try {
      const events = this.placed(decideRestoreTenant(present, saved), head);
      const changes = await changesOf(store, SYSTEM_LOG, events);
      return { log: SYSTEM_LOG, epoch: head.epoch, expected: head.position, events, changes };
    } catch (error) {
      throw error instanceof Refusal ? new BackupError(error.message) : error;
    }
  }

  private placed(
    events: readonly NewEvent[],
    { log: tenant, epoch, position }: Omit<LogHead, 'published'>,
  ): DirectoryEvent[] {
    const time = new Date(this.clock.now()).toISOString();
    const origin = { tenant, epoch, time, actor: this.actor, correlationid: this.correlationid };
    return events.map((each, index) =>
      place(each, { ...origin, id: randomUUID(), position: position + index + 1 }),
    );
  }

  private async *pages(log: string, selection: Selection): AsyncIterable<DirectoryObject[]> {
    let after: Cursor | undefined;
    do {
      const page = await patiently(() =>
        this.store.query(log, { ...selection, after, limit: PAGE }),
      );
      yield page.objects;
      after = page.next;
    } while (after);
  }
}
