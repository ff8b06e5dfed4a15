import { expect, onTestFinished, test, vi } from 'vitest';
import { decideCreateGroup, event, systemClock, type Group, type NewEvent } from '#domain';
import type { Logger, Mailer, Settings } from '#platform';
import { readSettings } from '#settings';
import { sqliteBackend } from '../../../../../libs/storage/src/testing/sqlite-backend.js';
import { operatorIn } from '../../core/callers/caller.js';
import { CommitQueue } from '../../core/commits/commit-queue.js';
import { DeliveryCleanup } from '../../core/commits/delivery-cleanup.js';
import { RuleBacklog } from '../../core/membership/rule-backlog.js';
import { Notices } from '../../core/notices/notices.js';
import type { Relay } from '../../core/relay/relay.js';
import { RuleWorker } from './rule-worker.js';
import { ApplyRuleHandler } from './rule.commands.js';

const LOG = '19191919-0000-4000-8000-000000000000';
const USERS = 1600;

test('two new processes finish a rule that a dead one began, while users change', async () => {
  const backend = sqliteBackend();
  const stores = await backend.open(systemClock);
  const store = stores.directory!;
  const workers: RuleWorker[] = [];
  onTestFinished(async () => {
    for (const worker of workers) await worker.beforeApplicationShutdown();
    await stores.close().then(backend.remove);
  });
  const warn = vi.fn();
  const logger = { warn } as unknown as Logger;
  const newQueue = (backlog: RuleBacklog) =>
    new CommitQueue(
      readSettings({}, {}) as Settings,
      store,
      { wake() {} } as Relay,
      new DeliveryCleanup(stores.delivery!, systemClock, logger),
      systemClock,
      new Notices({ isSetUp: false } as Mailer, store),
      backlog,
    );
  const unattended = newQueue(new RuleBacklog());
  const origin = { caller: operatorIn(LOG), correlationId: 'test' };
  const record = (events: NewEvent[]) =>
    unattended.submit(origin, (work) => work.record(events), { createsLog: true });
  const user = (n: number) => ({ id: `u${1000 + n}`, objectType: 'user' }) as const;
  const progress = async () => ((await store.objects(LOG, ['g']))[0] as Group).ruleProgress;

  const created = (n: number) =>
    event('UserCreated', user(n), { city: 'Oslo', accountEnabled: true });
  await record(Array.from({ length: USERS }, (_, n) => created(n)));
  const rule = { groupTypes: ['DynamicMembership'], membershipRule: 'user.city -eq "Oslo"' };
  await record(decideCreateGroup('g', rule));
  expect(await progress()).toMatchObject({ stage: 'adding', checked: 500, added: 500 });

  // The rule has yet to reach this user. Ending their sessions must not count as letting them in.
  const policy = { state: 'enabled', conditions: { users: { excludeGroups: ['g'] } } } as any;
  const subject = { id: 'p', objectType: 'conditionalAccessPolicy' } as const;
  await record([event('ConditionalAccessPolicyCreated', subject, policy)]);
  const permissions = new Set(['User.ReadWrite.All'] as const);
  const editor = { ...origin, caller: { ...origin.caller, kind: 'user', permissions } } as const;
  await unattended.submit(editor, (work) =>
    work.record([event('SignInSessionsRevoked', user(USERS - 2))]),
  );

  for (const backlog of [new RuleBacklog(), new RuleBacklog()]) {
    const handler = new ApplyRuleHandler(newQueue(backlog));
    workers.push(new RuleWorker(store, handler as any, logger, backlog));
  }
  for (const worker of workers) worker.onApplicationBootstrap();
  await record([0, USERS - 1].map((n) => event('UserUpdated', user(n), { city: 'Bergen' })));
  await vi.waitFor(async () => expect((await progress())?.stage).toBe('done'), 60_000);

  const members = (await store.links(LOG, { relation: 'member', from: 'g' })).map(({ to }) => to);
  expect(members).toEqual(Array.from({ length: USERS - 2 }, (_, n) => user(n + 1).id));
  const events = await store.events(LOG, { objectId: 'g', limit: 5000 });
  const joined = events.flatMap((each) => (each.type === 'MemberAdded' ? each.data.id : []));
  expect(new Set(joined).size).toBe(joined.length);
  expect(await progress()).toMatchObject({ checked: USERS, added: joined.length });
  expect(warn).not.toHaveBeenCalled();
});
