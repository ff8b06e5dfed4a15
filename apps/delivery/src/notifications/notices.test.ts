import { expect, test } from 'vitest';
import { readWatched, type ChangeSubscription, type DirectoryEvent } from '#domain';
import { outcomeOf } from './message.js';
import { noticesOf, principalsGoingLive, workFor } from './notices.js';
import { reminderTime } from './reminders.js';

function subscription(resource: string, changeTypes: string) {
  const watched = readWatched(resource);
  return { watched, changeTypes: changeTypes.split(',') } as unknown as ChangeSubscription;
}

/** An event is written as its type, its subject's type and its subject. */
function events(...lines: string[]) {
  return lines.map((line) => {
    const [type, objecttype, subject] = line.split(' ');
    return { type, objecttype, subject, data: { id: 'm' } } as DirectoryEvent;
  });
}

const BOTH = 'updated,deleted';

test.each([
  ['users', BOTH, 'UserCreated user a', 'updated'],
  ['users', BOTH, 'UserDeleted user a', 'updated'],
  ['users', BOTH, 'UserRestored user a', 'updated'],
  ['users', BOTH, 'UserPurged user a', 'deleted'],
  ['users', 'updated', 'UserPurged user a', ''],
  ['users', 'deleted', 'UserDeleted user a', ''],
  ['users', BOTH, 'AuthenticationMethodUsed user a', ''],
  ['users', BOTH, 'ContactCreated contact a', ''],
  ['users/a', BOTH, 'UserDisabled user a', 'updated'],
  ['users/b', BOTH, 'UserDisabled user a', ''],
  ['groups', BOTH, 'MemberAdded group a', 'updated'],
  ['groups', BOTH, 'MemberAdded directoryRole a', ''],
  ['groups', BOTH, 'PurgeBegun group a', ''],
  ['groups/a/members', BOTH, 'MemberRemoved group a', 'updated'],
  ['groups/a/members', BOTH, 'OwnerAdded group a', ''],
  ['groups/a/members', BOTH, 'GroupDeleted group a', 'updated'],
  ['groups/a/members', BOTH, 'GroupPurged group a', 'deleted'],
  ['applications', BOTH, 'ReplyUrlAdded application a', 'updated'],
  ['applications', BOTH, 'ReplyUrlAdded servicePrincipal a', ''],
  ['servicePrincipals', 'live', 'ServicePrincipalCreated servicePrincipal a', ''],
])('%s with %s is told of %s as "%s"', (resource, changeTypes, event, told) => {
  const notices = noticesOf(subscription(resource, changeTypes), events(event));
  expect(notices.map(({ changeType }) => changeType).join()).toBe(told);
});

test('a principal is awaited when it is created, enabled or restored, if that was asked for', () => {
  const happened = events(
    ...['Created', 'Enabled', 'Restored', 'Updated'].map(
      (what) => `ServicePrincipal${what} servicePrincipal ${what}`,
    ),
  );
  const awaited = (resource: string, changeTypes: string) =>
    principalsGoingLive(subscription(resource, changeTypes), happened);
  expect(awaited('servicePrincipals', 'live')).toEqual(['Created', 'Enabled', 'Restored']);
  expect(awaited('servicePrincipals/Enabled', 'live')).toEqual(['Enabled']);
  expect(awaited('servicePrincipals', BOTH)).toEqual([]);
});

test('only a later word on the same object or member takes the place of a pending one', () => {
  const names = [
    workFor({ changeType: 'updated', id: 'a' }),
    workFor({ changeType: 'deleted', id: 'a' }),
    workFor({ changeType: 'live', id: 'a' }),
    workFor({ changeType: 'updated', id: 'a', member: { id: 'm', removed: false } }),
    workFor({ changeType: 'updated', id: 'a', member: { id: 'm', removed: true } }),
    workFor({ changeType: 'updated', id: 'a', member: { id: 'n', removed: true } }),
  ].map(({ objectId }) => objectId);
  expect(names.map((name) => names.indexOf(name))).toEqual([0, 0, 2, 3, 3, 5]);
});

test.each([
  [200, 'sent'],
  [204, 'sent'],
  [302, 'unavailable'],
  [401, 'unavailable'],
  [503, 'unavailable'],
])('an answer of %i is %s', (status, expected) => {
  const answer = { status, headers: {}, body: Buffer.alloc(0) };
  expect(outcomeOf(answer, { lifecycleEvent: 'missed' }).status).toBe(expected);
});

test.each([
  [41_760, 41_700],
  [120, 60],
  [45, 22.5],
])('a subscription for %d minutes is reminded after %d', (minutes, after) => {
  expect(reminderTime(new Date(minutes * 60_000).toISOString(), 0)).toBe(after * 60_000);
});
