import { expect, it } from 'vitest';
import { FLOW_TYPES } from '#domain';
import type { AccountLink } from './account-links.js';
import { hasMoved, removalOf, type Standing, type Subject } from './subjects.js';

type State = AccountLink['state'] | undefined;

function subject(type: Subject['type'], standing: Standing, state: State): Subject {
  return { id: 'id', type, standing, link: state && { type, site: 'site', targetId: '1', state } };
}

it.each<[Subject['type'], Standing, State, string | undefined, boolean]>([
  ['user', 'active', undefined, undefined, true],
  ['user', 'active', 'active', undefined, false],
  ['user', 'active', 'unassigned', undefined, true],
  ['user', 'disabled', 'active', 'disable', true],
  ['user', 'disabled', 'disabled', 'disable', false],
  ['user', 'unassigned', undefined, 'disable', false],
  ['user', 'unassigned', 'active', 'disable', true],
  ['user', 'unassigned', 'disabled', 'disable', true],
  ['user', 'deleted', 'active', 'disable', true],
  ['user', 'deleted', 'unassigned', 'disable', false],
  ['user', 'purged', 'active', 'delete', true],
  ['user', 'purged', 'disabled', 'delete', true],
  ['user', 'purged', 'unassigned', 'disable', true],
  ['group', 'active', 'active', undefined, false],
  ['group', 'unassigned', 'active', 'delete', true],
  ['group', 'deleted', 'active', 'delete', true],
])(
  'a %s that is %s, and was left %s: removal %s, moved %s',
  (type, standing, state, removal, moved) => {
    expect(removalOf(subject(type, standing, state), FLOW_TYPES)).toBe(removal);
    expect(hasMoved(subject(type, standing, state))).toBe(moved);
  },
);

it.each([
  ['user', ['Add', 'Update'], 'disable'],
  ['user', ['Add'], undefined],
  ['group', ['Add', 'Update'], undefined],
] as const)('a purged %s of a job that may only %j: removal %s', (type, flowTypes, removal) => {
  expect(removalOf(subject(type, 'purged', 'active'), flowTypes)).toBe(removal);
});
