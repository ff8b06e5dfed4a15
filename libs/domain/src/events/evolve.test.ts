import { expect, test } from 'vitest';
import { assigned, decideCreatePrincipal, linked, unassigned } from '../index.js';
import { created, given, placed, TIME } from '../testing/history.js';
import { event, isDelayed, withoutSecrets, type NewEvent } from './event.js';
import { assignmentOf, evolve } from './evolve.js';

const user = created('user', 'ada', { userPrincipalName: 'Ada@a.test', city: 'Oslo' });
const birth = decideCreatePrincipal(
  { kind: 'unused' },
  { tenantId: 'home', id: 'sp', appId: 'app', properties: { displayName: 'A' }, ownOrigins: [] },
);
const principal = given<'servicePrincipal'>(...birth);

const names = (current: Parameters<typeof evolve>[0], happened: NewEvent) =>
  evolve(current, placed(happened)).flatMap((change) =>
    'name' in change ? `${change.kind} ${change.name}` : [],
  );

test('a creation claims folded names, but the immutable id as it is', () => {
  const data = { userPrincipalName: 'Ada@A.test', onPremisesImmutableId: 'aGk=' };
  expect(names(undefined, event('UserCreated', user, data))).toEqual([
    'claim upn:ada@a.test',
    'claim immutableId:aGk=',
  ]);
});

test('a rename trades one claim for another, unless only the letter case changes', () => {
  const renamed = (userPrincipalName: string) =>
    names(user, event('UserUpdated', user, { userPrincipalName }));
  expect(renamed('b@a.test')).toEqual(['release upn:ada@a.test', 'claim upn:b@a.test']);
  expect(renamed('ADA@a.test')).toEqual([]);
});

test('null clears a property, and only some events end sessions', () => {
  const after = (happened: NewEvent) => evolve(user, placed(happened, 2))[0];
  const { city, ...rest } = user;
  expect(after(event('UserUpdated', user, { city: null }))).toEqual({ kind: 'put', object: rest });
  for (const type of ['UserDisabled', 'PasswordChanged', 'SignInSessionsRevoked'] as const)
    expect(after(event(type, user))).toMatchObject({ object: { sessionStamp: 'event-2' } });
});

test("a deletion releases names and a restore claims them; a purge blanks only a person's events", () => {
  const deleted = { ...user, deletedDateTime: TIME };
  expect(names(user, event('UserDeleted', user))).toEqual(['release upn:ada@a.test']);
  expect(names(deleted, event('UserRestored', user))).toEqual(['claim upn:ada@a.test']);
  expect(evolve(deleted, placed(event('UserPurged', user)))).toEqual([
    { kind: 'delete', id: 'ada' },
    { kind: 'unlinkAll', from: 'ada' },
    { kind: 'blankEvents', id: 'ada' },
  ]);
  const group = created('group', 'g');
  expect(evolve(group, placed(event('GroupPurged', group)))).toHaveLength(2);
});

test('a blanked event claims no name and makes no link', () => {
  const blanked = (happened: NewEvent) => ({
    ...placed(happened),
    data: {},
    blanked: true as const,
  });
  expect(evolve(undefined, blanked(event('UserCreated', user)))).toMatchObject([{ kind: 'put' }]);
  expect(evolve(user, blanked(linked('manager', user, user)))).toEqual([]);
});

test('a list item is added, replaced where it stands, and removed', () => {
  const added = (id: string, value: string) =>
    event('AppRoleAdded', principal, { item: { id, value } });
  const history = [added('1', 'a'), added('2', 'b'), added('3', 'c'), added('1', 'd')];
  const removal = event('AppRoleRemoved', principal, { key: '2' });
  const { appRoles } = given<'servicePrincipal'>(...birth, ...history, removal);
  expect(appRoles.map(({ value }) => value)).toEqual(['d', 'c']);
});

test('an assignment is an object with a claim and a link from each end, all undone together', () => {
  const grant = placed(assigned(principal, user, { id: 'as', appRoleId: 'role' }));
  const kinds = (happened: NewEvent) => evolve(principal, placed(happened)).map(({ kind }) => kind);
  expect(kinds(grant)).toEqual(['put', 'claim', 'link', 'link']);
  expect(kinds(unassigned(assignmentOf(grant)))).toEqual(['delete', 'release', 'unlink', 'unlink']);
});

test('an event of a later release, or on a missing object, is never passed over', () => {
  const update = placed(event('UserUpdated', user));
  expect(() => evolve(user, { ...update, schemaversion: 2 })).toThrow('does not know');
  expect(() => evolve(user, { ...update, type: 'toString' as never })).toThrow('does not know');
  expect(() => evolve(undefined, update)).toThrow('does not exist');
});

test('only grants on principals and applications wait', () => {
  expect(isDelayed(event('ReplyUrlAdded', principal))).toBe(true);
  expect(isDelayed(event('ReplyUrlRemoved', principal))).toBe(false);
  expect(isDelayed(event('ReplyUrlAdded', { ...principal, delayExempt: true }))).toBe(false);
  expect(isDelayed(event('UserEnabled', user))).toBe(false);
});

test('secrets are left out at any depth', () => {
  const data = { sealedPasswordHash: 'x', list: [{ secretHash: 'x', sealedKey: 'x', hint: 'h' }] };
  expect(withoutSecrets(data)).toEqual({ list: [{ hint: 'h' }] });
});
