import { ROLE_TEMPLATES, type RoleTemplate } from '#domain';
import { ROLE_DEFINITION_PROPERTIES, shownWhole, type Shown } from '#schema';
import { byPosition, shortListRoutes } from '../../graph/short-list.js';
import { DIRECTORY_ROLES } from './role.resource.js';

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
export function definitionOf(
  template: RoleTemplate,
): Shown<typeof ROLE_DEFINITION_PROPERTIES> & { id: string } {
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

export const ROLE_DEFINITION_ROUTES = shortListRoutes({
  path: PATH,
  permissions: DIRECTORY_ROLES.read,
  key: 'templateId',
  what: 'the definitions of the directory roles',
  graphType: ROLE_DEFINITION.graphType,
  item: shownWhole(ROLE_DEFINITION_PROPERTIES),
  filterable: DEFINITION_QUERYABLE,
  pagedBy: byPosition,
  read: async () => ({ context: PATH, items: ROLE_TEMPLATES.map(definitionOf) }),
});
