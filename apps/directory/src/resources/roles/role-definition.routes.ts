import { ROLE_TEMPLATES, type RoleTemplate } from '#domain';
import { parseFilter } from '#odata';
import { ROLE_DEFINITION_PROPERTIES, type Shown } from '#schema';
import type { Call } from '../../graph/call.js';
import { computedSchema, matches, selector } from '../../graph/computed-entities.js';
import { collectionSchema } from '../../graph/read-routes.js';
import type { GraphRoute } from '../../graph/route.js';
import { pageOf, SHORT_LIST_OPTIONS } from '../../graph/short-list.js';
import { DIRECTORY_ROLES } from './role.resource.js';
import { templateAt } from './role.routes.js';

const PATH = 'roleManagement/directory/roleDefinitions';

export const ROLE_DEFINITION = {
  graphType: 'unifiedRoleDefinition',
  properties: ROLE_DEFINITION_PROPERTIES,
};

export const DEFINITION_QUERYABLE = {
  id: 'guid',
  templateId: 'guid',
  displayName: 'string',
  isBuiltIn: 'boolean',
  isEnabled: 'boolean',
} as const;

/** A role's actions are the permissions that it gives here, and not Microsoft's finer ones. */
export function definitionOf(template: RoleTemplate): Shown<typeof ROLE_DEFINITION_PROPERTIES> {
  const { id, displayName, description, permissions } = template;
  return {
    id,
    templateId: id,
    displayName,
    description,
    isBuiltIn: true,
    isEnabled: true,
    version: '1',
    resourceScopes: ['/'],
    rolePermissions: [{ allowedResourceActions: permissions, condition: null }],
  };
}

function matching(call: Call): ReturnType<typeof definitionOf>[] {
  const text = call.options.get('$filter');
  const filter = text === undefined ? undefined : parseFilter(text, DEFINITION_QUERYABLE);
  return ROLE_TEMPLATES.map(definitionOf).filter((each) => !filter || matches(filter, each));
}

const read = { method: 'GET', permissions: DIRECTORY_ROLES.read } as const;

export const ROLE_DEFINITION_ROUTES: GraphRoute[] = [
  {
    ...read,
    path: PATH,
    summary: 'List the definitions of the directory roles',
    options: SHORT_LIST_OPTIONS,
    response: collectionSchema(computedSchema(ROLE_DEFINITION)),
    handle: async (call) =>
      call.inContext(PATH, pageOf(call, matching(call), selector(call, ROLE_DEFINITION))),
  },
  {
    ...read,
    path: `${PATH}/$count`,
    summary: 'Count the definitions of the directory roles',
    options: ['$filter'],
    response: { type: 'integer' },
    handle: async (call) => matching(call).length,
  },
  {
    ...read,
    path: `${PATH}/{templateId}`,
    summary: 'Read the definition of a directory role',
    options: ['$select'],
    response: computedSchema(ROLE_DEFINITION),
    handle: async (call) => {
      const definition = definitionOf(templateAt(call.key('templateId').value));
      return call.inContext(`${PATH}/$entity`, selector(call, ROLE_DEFINITION)(definition));
    },
  },
];
