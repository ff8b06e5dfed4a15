import { invalid } from '#domain';
import type { Filter } from '#odata';
import { ApiError } from '#platform';
import { guid, oneOf, required, text, type Creation } from '#schema';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import { ListObjects } from '../../graph/queries.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { GROUPS } from './group.resource.js';

/** A tenant has no naming policy, so the display name and the user decide nothing. */
const NAMES = { displayName: text(256), mailNickname: text(64), onBehalfOfUserId: guid };

export const NICKNAME_IN_USE =
  'Another object with the same value for property mailNickname already exists.';

/** Entra keeps the nicknames of Microsoft 365 groups unique among those groups. */
export async function isNicknameTaken(
  { services, tenantId }: Call,
  value: string,
  exceptId?: string,
): Promise<boolean> {
  const isUnified: Filter = { kind: 'eq', property: '', value: 'Unified' };
  const operands: Filter[] = [
    { kind: 'eq', property: 'mailNickname', value },
    { kind: 'any', property: 'groupTypes', predicate: isUnified },
  ];
  const { objects } = await services.queries.execute(
    new ListObjects(tenantId, { types: ['group'], filter: { kind: 'and', operands }, limit: 2 }),
  );
  return objects.some(({ id }) => id !== exceptId);
}

async function validate(call: Call, names: Creation<typeof NAMES>, id?: string): Promise<void> {
  const { displayName, mailNickname } = names;
  if (!displayName && !mailNickname) throw invalid("Give a 'displayName' or a 'mailNickname'.");
  if (!mailNickname || !(await isNicknameTaken(call, mailNickname, id))) return;
  const message = 'The values provided contain one or more validation errors.';
  const details = [{ target: 'mailNickname', code: 'PropertyConflict', message: NICKNAME_IN_USE }];
  throw new ApiError(422, 'Request_UnprocessableEntity', message, {}, details);
}

const route = { permissions: GROUPS.read, readsOnly: true, status: 204 } as const;

/** Every collection of directory objects has this action, and it is always about a group. */
export function validateNewGroupRoute(collection: string): GraphRoute {
  return actionRoute({
    ...route,
    path: `${collection}/validateProperties`,
    summary: 'Check the names of a Microsoft 365 group that is to be made',
    parameters: { entityType: required(oneOf('Group')), ...NAMES },
    handle: (call, names) => validate(call, names),
  });
}

export const VALIDATE_GROUP_ROUTE = actionRoute({
  ...route,
  path: 'groups/{id}/validateProperties',
  summary: 'Check the names that it is to be given',
  parameters: NAMES,
  handle: async (call, names) => validate(call, names, (await objectAt(call, GROUPS)).id),
});
