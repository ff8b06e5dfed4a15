import { expect, it, onTestFinished } from 'vitest';
import { event, systemClock, type NewEvent } from '#domain';
import { readSettings, type Mailer, type Settings } from '#platform';
import { sqliteBackend } from '../../../../../libs/storage/src/testing/sqlite-backend.js';
import { systemIn } from '../callers/caller.js';
import { Notices } from '../notices/notices.js';
import { CommitQueue } from './commit-queue.js';

const user = (id: string) => ({ objectType: 'user', id }) as const;
const created = (id: string) =>
  event('UserCreated', user(id), { accountEnabled: true, userPrincipalName: `${id}@queue.test` });
const crowd = (prefix: string) => Array.from({ length: 10 }, (_, n) => created(prefix + n));

it('lets events gather for the relay only when many write, and only create users', async () => {
  const backend = sqliteBackend();
  const stores = await backend.open(systemClock);
  onTestFinished(() => stores.close().then(backend.remove));
  const store = stores.directory!;
  const calls: string[] = [];
  const relay = { wake: () => calls.push('now'), wakeSoon: () => calls.push('soon') } as any;
  const notices = new Notices({ isSetUp: false } as Mailer, store);
  const settings = readSettings({}, {}) as Settings;
  const queue = new CommitQueue(
    settings,
    store,
    relay,
    { after() {} } as any,
    systemClock,
    notices,
  );
  const origin = { caller: systemIn('tenant'), correlationId: 'test' };
  const together = (events: NewEvent[]) =>
    Promise.all(
      events.map((each) =>
        queue.submit(origin, (work) => work.record([each]), { createsLog: true }),
      ),
    );

  await together([created('alone')]);
  await together(crowd('a'));
  await together([...crowd('b'), event('UserDisabled', user('alone'), { accountEnabled: false })]);
  await together([...crowd('c'), event('UserUpdated', user('alone'), { city: 'Elm' })]);
  expect(calls).toEqual(['now', 'soon', 'now', 'now']);
});
