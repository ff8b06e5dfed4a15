import { beforeAll, expect, it } from 'vitest';
import type { Change } from '#domain';
import {
  guid,
  member,
  object,
  put,
  range,
  TIME,
  useStores,
  write,
} from '../../../storage/src/testing/fixtures.js';
import { sqliteBackend } from '../../../storage/src/testing/sqlite-backend.js';
import { Scope } from './scope.js';

const subject = useStores(sqliteBackend);
const TENANT = guid(9000);
const [APPLICATION, OTHER_APPLICATION] = [9001, 9002];
const [ASSIGNED, MIDDLE, INNER, DELETED, DELETED_ASSIGNED, RING_A, RING_B, ROLE] = [
  1, 2, 3, 4, 5, 6, 7, 8,
];
const MANY = range(600, 1000);

function assign(holder: number, resource = APPLICATION): Change[] {
  const link = { relation: 'grant', from: guid(holder), to: guid(5000 + holder) } as const;
  const ends = { principalId: guid(holder), resourceId: guid(resource) };
  return [put(object('appRoleAssignment', 5000 + holder, ends)), { kind: 'link', link }];
}

const CASES: [string, (user: number) => Change[], boolean][] = [
  ['is assigned', (user) => assign(user), true],
  ['is assigned to another application', (user) => assign(user, OTHER_APPLICATION), false],
  ['is in an assigned group', (user) => [member(ASSIGNED, user)], true],
  ['is three groups below an assigned one', (user) => [member(INNER, user)], true],
  ['is below a deleted group', (user) => [member(DELETED, user)], false],
  ['is in a deleted group that is assigned', (user) => [member(DELETED_ASSIGNED, user)], false],
  ['is in groups that hold each other', (user) => [member(RING_A, user)], false],
  ['has a directory role', (user) => [member(ROLE, user)], false],
  [
    'is in 600 groups, of which the last is assigned',
    (user) => MANY.map((group) => member(group, user)),
    true,
  ],
];

beforeAll(() =>
  write(subject.stores.directory!, TENANT, [
    ...[ASSIGNED, MIDDLE, INNER, RING_A, RING_B, ...MANY].map((n) => put(object('group', n))),
    ...[DELETED, DELETED_ASSIGNED].map((n) => put(object('group', n, { deletedDateTime: TIME }))),
    put(object('directoryRole', ROLE)),
    ...[ASSIGNED, DELETED_ASSIGNED, ROLE, MANY.at(-1)!].flatMap((holder) => assign(holder)),
    ...[member(ASSIGNED, MIDDLE), member(MIDDLE, INNER), member(ASSIGNED, DELETED)],
    ...[member(RING_A, RING_B), member(RING_B, RING_A)],
    ...CASES.flatMap(([, changesOf], index) => changesOf(100 + index)),
  ]),
);

const scopeOf = (tenant: string, hasEveryone: boolean) =>
  new Scope(subject.stores.directory!, tenant, guid(APPLICATION), hasEveryone);

it.each(CASES.map(([what, , isIn], index) => [what, isIn, guid(100 + index)] as const))(
  'a user who %s is in scope: %s',
  async (_what, isIn, id) => {
    expect(await scopeOf(TENANT, false).includes(id)).toBe(isIn);
    expect(await scopeOf(TENANT, true).includes(id)).toBe(true);
  },
);
