import { flag, guid, list, required } from '#schema';
import type { Container } from '../../core/callers/privileges.js';
import type { Call } from '../../graph/call.js';
import { collectionSchema } from '../../graph/read-routes.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { GROUPS } from '../groups/group.resource.js';
import type { ObjectCollection } from './object-collection.js';

/** Returns the four routes that ask which groups and roles an object is in. */
export function membershipRoutes(collection: ObjectCollection): GraphRoute[] {
  const path = `${collection.path}/{${collection.key ?? 'id'}}`;
  const route = {
    permissions: collection.read,
    forUsers: { self: collection.self && [...collection.self, ...GROUPS.read] },
    readsOnly: true,
    response: collectionSchema(guid.schema),
  } as const;
  const answer = async (call: Call, keep: (container: Container) => boolean): Promise<object> => {
    const value = (await collection.containersAt(call)).filter(keep).map(({ id }) => id);
    return call.inContext('Collection(Edm.String)', { value });
  };
  const isGroup = (container: Container, securityOnly?: boolean | null): boolean =>
    container.objectType === 'group' && (container.securityEnabled || !securityOnly);
  const ids = required(list(guid, 20));
  return [
    actionRoute({
      ...route,
      path: `${path}/getMemberGroups`,
      summary: 'The ids of all groups that it is in',
      parameters: { securityEnabledOnly: flag },
      handle: (call, body) => answer(call, (each) => isGroup(each, body.securityEnabledOnly)),
    }),
    actionRoute({
      ...route,
      path: `${path}/getMemberObjects`,
      summary: 'The ids of all groups and directory roles that it is in',
      parameters: { securityEnabledOnly: flag },
      handle: (call, body) =>
        answer(call, (each) => !body.securityEnabledOnly || isGroup(each, true)),
    }),
    actionRoute({
      ...route,
      path: `${path}/checkMemberGroups`,
      summary: 'Which of these groups it is in',
      parameters: { groupIds: ids },
      handle: (call, body) =>
        answer(call, (each) => isGroup(each) && body.groupIds.includes(each.id)),
    }),
    actionRoute({
      ...route,
      path: `${path}/checkMemberObjects`,
      summary: 'Which of these groups and directory roles it is in',
      parameters: { ids },
      handle: (call, body) => answer(call, (each) => body.ids.includes(each.id)),
    }),
  ];
}
