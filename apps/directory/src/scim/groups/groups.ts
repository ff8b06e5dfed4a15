import { fold, type Group } from '#domain';
import { GROUPS } from '../../resources/groups/group.resource.js';
import type { ScimCall } from '../engine/scim-call.js';
import { locationOf, type ScimResource } from '../engine/scim-resource.js';
import { pathOf, type Values } from '../protocol/attribute.js';
import type { Comparison } from '../protocol/filter.js';
import { ScimError } from '../protocol/scim-error.js';
import { indexOn } from '../protocol/store-filter.js';
import { SCIM_USERS } from '../users/users.js';
import { changeByBody, changeByPatch } from './group-change.js';
import { ChangeScimGroup, CreateScimGroup, valuesOfGroup } from './group.commands.js';
import { GROUP_SCHEMA, MEMBERS } from './group.schema.js';
import { linkedAmong, memberIdsOf, membersAmong, MOST_MEMBER_CHANGES } from './members.js';

async function shownMembers(call: ScimCall, ids: readonly string[]): Promise<Values[]> {
  const members = await membersAmong(call.state, ids);
  return members.map(({ id, objectType }) => {
    const resource: ScimResource = objectType === 'user' ? SCIM_USERS : SCIM_GROUPS;
    return { value: id, type: resource.schema.name, $ref: locationOf(call, resource, id) };
  });
}

/** A filter may only ask whether someone is a member, which takes no list of the members. */
function soughtMembers(tests: readonly Comparison[]): string[] {
  return tests.flatMap(({ op, steps, value }) => {
    if (steps[0] !== MEMBERS) return [];
    if (op === 'eq' && pathOf(steps) === 'members.value') return fold(String(value));
    throw new ScimError('invalidFilter', 'Test members by their ids: members[value eq "…"].');
  });
}

export const SCIM_GROUPS: ScimResource<Group> = {
  type: 'group',
  endpoint: 'Groups',
  schema: GROUP_SCHEMA,
  read: GROUPS.read,
  write: ['Group.ReadWrite.All'],
  mostOperations: MOST_MEMBER_CHANGES,
  patchesQuietly: true,
  indexes: new Map([
    ['id', indexOn('id')],
    ['externalId', indexOn('scimExternalId')],
    ['meta.created', indexOn('createdDateTime')],
    ['displayName', indexOn('displayName')],
  ]),
  async values(call, group, selection) {
    if (!selection.includes('members')) return valuesOfGroup(group);
    const members = await shownMembers(call, await memberIdsOf(call.state, group.id));
    return { ...valuesOfGroup(group), members };
  },
  async valuesToTest(call, group, tests) {
    const ids = await linkedAmong(call.state, group.id, soughtMembers(tests));
    return { ...valuesOfGroup(group), members: await shownMembers(call, ids) };
  },
  create: (call, id, body) => call.execute(CreateScimGroup, { id, ...changeByBody(body) }),
  replace: (call, id, body) => call.execute(ChangeScimGroup, { id, ...changeByBody(body) }),
  patch: (call, id, operations) =>
    call.execute(ChangeScimGroup, { id, ...changeByPatch(operations) }),
};
