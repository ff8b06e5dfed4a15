import { expect, onTestFinished, test } from 'vitest';
import { decideCreateGroup, event, linked, systemClock, unlinked, type NewEvent } from '#domain';
import type { Logger, Mailer, Settings } from '#platform';
import { readSettings } from '#settings';
import { sqliteBackend } from '../../../../../libs/storage/src/testing/sqlite-backend.js';
import { operatorIn } from '../../core/callers/caller.js';
import { CommitQueue } from '../../core/commits/commit-queue.js';
import { DeliveryCleanup } from '../../core/commits/delivery-cleanup.js';
import { Notices } from '../../core/notices/notices.js';
import { ComparisonTurns } from '../../core/past/comparison-turns.js';
import type { Relay } from '../../core/relay/relay.js';
import { RollBack, RollBackHandler } from './roll-back.command.js';

const LOG = '20202020-0000-4000-8000-000000000000';
const caller = operatorIn(LOG, 'operator');
const everyone = { id: 'everyone', objectType: 'group' } as const;
const group = (n: number) => ({ id: `g${n}`, objectType: 'group' }) as const;
const upTo = (length: number) => Array.from({ length }, (_, n) => n);

/** Counts the events, objects and links in whatever any of the store's methods returns. */
function counting<Store extends object>(store: Store, count: (rows: number) => void): Store {
  return new Proxy(store, {
    get:
      (_store, name) =>
      async (...given: unknown[]) => {
        const answer = await (store as any)[name](...given);
        count((answer?.events ?? answer?.objects ?? answer)?.length ?? 1);
        return answer;
      },
  });
}

/** The rows that it takes to undo some renames and as many removals, after a log of some length. */
async function rowsRead(groups: number, renames: number): Promise<number> {
  const backend = sqliteBackend();
  const stores = await backend.open(systemClock);
  onTestFinished(() => stores.close().then(backend.remove));
  let rows = 0;
  const store = counting(stores.directory!, (more) => (rows += more));
  const settings = readSettings({}, {}) as Settings;
  const queue = new CommitQueue(
    settings,
    store,
    { wake() {} } as Relay,
    new DeliveryCleanup(stores.delivery!, systemClock, {} as Logger),
    systemClock,
    new Notices({ isSetUp: false } as Mailer, store),
  );
  const record = async (correlationId: string, events: NewEvent[]) => {
    const origin = { caller, correlationId };
    const { spans } = await queue.submit(origin, (work) => work.record(events), {
      createsLog: true,
    });
    return spans[0]!.to;
  };

  await record('creation', decideCreateGroup(everyone.id, { displayName: 'Everyone' }));
  const to = await record(
    'growth',
    upTo(groups).flatMap((n) => [
      ...decideCreateGroup(group(n).id, { displayName: 'Right' }),
      linked('member', everyone, group(n)),
    ]),
  );
  await record(
    'mistake',
    upTo(renames).flatMap((n) => [
      event('GroupUpdated', group(n), { displayName: 'Wrong' }),
      unlinked('member', everyone, group(n)),
    ]),
  );

  rows = 0;
  const handler = new RollBackHandler(settings, store, queue, new ComparisonTurns(), systemClock);
  const command = new RollBack({ caller, correlationId: 'rollback' }, { to: String(to) });
  const { changes, skipped } = (await handler.execute(command)).result;
  expect([changes.length, skipped]).toEqual([2 * renames, []]);
  return rows;
}

test("a rollback reads rows in step with the changes, whatever the log's length", async () => {
  const [short, long, tenfold] = [
    await rowsRead(100, 10),
    await rowsRead(5000, 10),
    await rowsRead(100, 100),
  ];
  expect(long).toBe(short);
  expect(short).toBeLessThan(20 * 15);
  expect(tenfold).toBeGreaterThan(5 * short);
  expect(tenfold).toBeLessThanOrEqual(10 * short);
}, 120_000);
