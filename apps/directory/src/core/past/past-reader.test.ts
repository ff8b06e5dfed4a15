import { expect, it, onTestFinished, vi } from 'vitest';
import { assigned, event, linked, systemClock, unlinked, type NewEvent } from '#domain';
import { sqliteBackend } from '../../../../../libs/storage/src/testing/sqlite-backend.js';
import { RequestBudget } from '../../graph/request-budget.js';
import { Draft } from '../commits/draft.js';
import { StateReader } from '../state/state-reader.js';
import { changesOfEvent } from './event-changes.js';
import { PastReader } from './past-reader.js';
import { resolvePoint } from './points.js';

const log = '22222222-0000-4000-8000-000000000000';
const START = Date.UTC(2030, 0, 1);
const [ada, bob] = ['ada', 'bob'].map((id) => ({ id, objectType: 'user' }) as const);
const [staff, sales] = ['staff', 'sales'].map((id) => ({ id, objectType: 'group' }) as const);
const wiki = { id: 'wiki', objectType: 'servicePrincipal' } as const;
const noLinks = { references: { links: [], assignments: [] } };
const role = { id: 'a1', principalId: 'ada', principalType: 'User', appRoleId: 'r' } as const;

const HISTORY: NewEvent[] = [
  event('UserCreated', ada!, { userPrincipalName: 'ada@a.test', sealedPasswordHash: 'one' }),
  event('UserCreated', bob!, { userPrincipalName: 'bob@a.test' }),
  event('GroupCreated', staff!, { displayName: 'Staff' }),
  event('GroupCreated', sales!, { displayName: 'Sales' }),
  event('ServicePrincipalCreated', wiki, { appId: 'w', servicePrincipalNames: ['urn:w'] } as any),
  linked('member', staff!, ada!),
  linked('member', sales!, ada!),
  linked('manager', ada!, bob!),
  event('UserUpdated', ada!, { city: 'Oslo', mail: 'ada@a.test' }),
  assigned(wiki, ada!, role),
  event('ReplyUrlAdded', wiki, { item: 'https://w.test' }),
  unlinked('member', staff!, ada!),
  event('UserUpdated', ada!, { city: null, jobTitle: 'Chief' }),
  event('PasswordChanged', ada!, { sealedPasswordHash: 'two', lastPasswordChangeDateTime: 'now' }),
  linked('member', staff!, ada!),
  linked('member', sales!, bob!),
  event('AppRoleUnassigned', wiki, role),
  event('ServicePrincipalNameRemoved', wiki, { key: 'urn:w' }),
  event('GroupDeleted', sales!, noLinks),
  event('GroupRestored', sales!),
  event('GroupDeleted', sales!, noLinks),
  event('GroupPurged', sales!),
  event('UserDisabled', ada!, { accountEnabled: false }),
];
const IDS = ['ada', 'bob', 'staff', 'sales', 'wiki'];
const ENDS = (['member', 'manager', 'assignment', 'grant'] as const).flatMap((relation) =>
  (['from', 'to'] as const).map((end) => ({ relation, end })),
);
const sorted = (items: object[]) =>
  items.map((item) => JSON.stringify(item, ['from', 'to'])).sort();

async function openLog() {
  const backend = sqliteBackend();
  const stores = await backend.open(systemClock);
  onTestFinished(() => stores.close().then(backend.remove));
  const store = stores.directory!;
  async function record(...events: NewEvent[]) {
    const draft = await Draft.open(store, log);
    for (const each of events) {
      const time = new Date(START + draft.position * 1000).toISOString();
      await draft.add(each, { time, actor: 'operator', correlationid: 'test' });
    }
    await store.append([draft.toAppend()!]);
  }
  const changesAt = async (position: number) =>
    changesOfEvent(
      { store, log },
      (await store.events(log, { after: position - 1, limit: 1 }))[0]!,
    );
  return { store, record, changesAt };
}

it('gives the objects, links and assignments that the store had at each position', async () => {
  const { store, record } = await openLog();
  const state = new StateReader(store, log);
  const moments = [];
  for (const each of HISTORY) {
    await record(each);
    const links = ENDS.map(({ relation, end }) =>
      Promise.all(IDS.map((id) => state.links({ relation, [end]: id } as any))),
    );
    moments.push({
      objects: await Promise.all(IDS.map((id) => state.object(id))),
      links: (await Promise.all(links)).map((found) => sorted(found.flat())),
      held: await state.objects(['a1']),
    });
  }
  for (const [index, moment] of moments.entries()) {
    const past = new PastReader(store, log, index + 1);
    const links = ENDS.map((ends) => past.links({ ...ends, ids: IDS }));
    expect({
      objects: await Promise.all(IDS.map((id) => past.object(id))),
      links: (await Promise.all(links)).map(sorted),
      held: await past.assignments({ end: 'principalId', ids: ['ada'] }),
    }).toEqual(moment);
    expect(await past.assignments({ end: 'resourceId', ids: ['wiki'] })).toEqual(moment.held);
  }
});

it('gives old and new values without secrets, and nothing of a purged person', async () => {
  const { store, record, changesAt } = await openLog();
  await record(...HISTORY);
  expect(await changesAt(13)).toEqual([
    { property: 'city', oldValue: 'Oslo', newValue: null },
    { property: 'jobTitle', oldValue: null, newValue: 'Chief' },
  ]);
  expect(await changesAt(12)).toEqual([{ property: 'member', oldValue: 'ada', newValue: null }]);
  expect(await changesAt(18)).toEqual([
    { property: 'servicePrincipalNames', oldValue: 'urn:w', newValue: null },
  ]);
  expect(JSON.stringify([await changesAt(1), await changesAt(14)])).not.toMatch(/"(one|two)"/);

  await record(event('UserDeleted', ada!, noLinks), event('UserPurged', ada!));
  expect([await changesAt(1), await changesAt(8), await changesAt(13)]).toEqual([[], [], []]);
  expect(await new PastReader(store, log, 9).object('ada')).toBeUndefined();
});

it('stops reading the past once the client has left', async () => {
  const { store, record } = await openLog();
  await record(...HISTORY);
  const place = { ended: false };
  const budget = new RequestBudget(log, { place } as any);
  const source = { store, log, onPage: (events: number) => budget.search(events) };
  const past = await PastReader.at(source, '9', START);
  const groups = () => past.links({ relation: 'member', end: 'to', ids: ['ada'] });
  expect(await groups()).toHaveLength(2);
  place.ended = true;
  await expect(groups()).rejects.toThrow('The client has left.');
});

it('finds a point and an earlier value in a few reads of a long log', async () => {
  const { store, record } = await openLog();
  const moves = Array.from({ length: 2000 }, (_, n) =>
    event('UserUpdated', ada!, { city: `${n}` }),
  );
  await record(HISTORY[0]!, ...moves);
  const [events, pages] = [vi.spyOn(store, 'events'), vi.spyOn(store, 'eventPage')];
  const now = START + 3_000_000;
  const at = (point: string | number) =>
    resolvePoint({ store, log }, typeof point === 'number' ? new Date(point).toJSON() : point, now);

  const past = new PastReader(store, log, await at(START + 1_995_500));
  expect(await past.object('ada')).toMatchObject({ city: '1994' });
  expect(events.mock.calls.length).toBeLessThan(13);
  expect(pages.mock.calls.map(([, { limit }]) => limit)).toEqual([16, 16]);

  expect([await at(START), await at(now)]).toEqual([1, 2001]);
  await expect(at(START - 1)).rejects.toThrow('before the tenant was created');
  await expect(at(now + 3_600_000)).rejects.toThrow('in the future');
  await expect(at('2002')).rejects.toThrow('Its last is 2001');
});
