import { expect, test } from 'vitest';
import type { ChangeSubscription, SubscriptionOwner } from '../model/subscriptions.js';
import {
  checkExpiration,
  decideCreateSubscription,
  decideEndSubscription,
  decideUpdateSubscription,
  readChangeTypes,
  readWatched,
} from './subscriptions.js';

const at = (minutes: number) => new Date(minutes * 60_000).toISOString();
const application = (id: string): SubscriptionOwner => ({ kind: 'application', id, appId: id });

function held(owner: string, minutes = 10) {
  const properties = { owner: application(owner), expirationDateTime: at(minutes) };
  return { id: 's', objectType: 'subscription', ...properties } as ChangeSubscription;
}

test.each([
  ['users', { type: 'user' }],
  ['/USERS/', { type: 'user' }],
  ['users/ada@corp.test', { type: 'user', id: 'ada@corp.test' }],
  ['/groups/g/Members', { type: 'group', id: 'g', members: true }],
  ['serviceprincipals', { type: 'servicePrincipal' }],
])('the resource %s is read', (resource, watched) => {
  expect(readWatched(resource)).toEqual(watched);
});

test.each(['', 'devices', 'users/u/members', 'groups/g/owners', 'users?$top=1', 'me/messages'])(
  'the resource "%s" is refused',
  (resource) => expect(() => readWatched(resource)).toThrow('The resource must be'),
);

test('change types are read in any case, once each', () => {
  expect(readChangeTypes('Updated, deleted,updated', 'user')).toEqual(['updated', 'deleted']);
});

test.each([
  ['moved', 'must be a list'],
  ['updated,', 'must be a list'],
  ['created', "notified as 'updated'"],
  ['live', 'Only servicePrincipals'],
])('the change type "%s" is refused for users', (text, message) => {
  expect(() => readChangeTypes(text, 'user')).toThrow(message);
});

test('an expiration is in the future, and within 41,760 minutes', () => {
  expect(() => checkExpiration(at(0), 0)).toThrow('in the future');
  expect(() => checkExpiration(at(41_760), 0)).not.toThrow();
  expect(() => checkExpiration(at(41_761), 0)).toThrow('at most');
});

test('the quotas count what has not expired, and a creation ends what has', () => {
  const expiry = { reason: 'expired', undelivered: 3 } as const;
  const create = (others: ChangeSubscription[]) =>
    decideCreateSubscription(others, held('a'), new Map(others.map(({ id }) => [id, expiry])), 0);
  const many = (count: number, owner: string) => Array.from({ length: count }, () => held(owner));
  expect(() => create(many(100, 'a'))).toThrow('The caller has reached');
  expect(() => create(many(500, 'b'))).toThrow('The tenant has reached');
  const events = create([...many(99, 'a'), ...many(400, 'b'), held('a', 0)]);
  expect(events.map(({ type }) => type)).toEqual(['SubscriptionEnded', 'SubscriptionCreated']);
  expect(events[0]!.data).toEqual(expiry);
});

test('of a renewal and an expiry, only the first happens', () => {
  const renewal = { expirationDateTime: at(20) };
  expect(() => decideUpdateSubscription(held('a', 0), renewal, 0)).toThrow('does not exist');
  expect(decideEndSubscription(held('a'), { reason: 'expired' }, 0)).toEqual([]);
  expect(decideEndSubscription(held('a'), { reason: 'permissionLost' }, 0)).toHaveLength(1);
});
