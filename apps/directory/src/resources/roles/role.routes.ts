import { notFound, ROLE_TEMPLATES, roleTemplate, type RoleTemplate } from '#domain';
import { RoleTemplateResponse } from '#schema';
import { created } from '../../graph/presentation.js';
import type { GraphRoute } from '../../graph/route.js';
import { byPosition, shortListRoutes } from '../../graph/short-list.js';
import { createRoute } from '../../graph/write-routes.js';
import { referenceRoutes } from '../references/reference.routes.js';
import { ActivateRole } from './role.commands.js';
import { DIRECTORY_ROLES } from './role.resource.js';

export const WRITE_ROLES = ['RoleManagement.ReadWrite.Directory'] as const;

export function templateAt(id: string): RoleTemplate {
  const template = roleTemplate(id.toLowerCase());
  if (!template) throw notFound(id);
  return template;
}

export function shownTemplate(template: RoleTemplate): RoleTemplateResponse & { id: string } {
  const { id, displayName, description } = template;
  return { id, deletedDateTime: null, displayName, description };
}

export const ROLE_ROUTES: GraphRoute[] = [
  createRoute(DIRECTORY_ROLES, WRITE_ROLES, async (call, { roleTemplateId }) =>
    created(call, await call.execute(ActivateRole, templateAt(roleTemplateId))),
  ),
  ...referenceRoutes(DIRECTORY_ROLES, 'member', WRITE_ROLES),
  ...shortListRoutes({
    path: 'directoryRoleTemplates',
    permissions: DIRECTORY_ROLES.read,
    key: 'templateId',
    what: 'the role templates',
    graphType: 'directoryRoleTemplate',
    item: RoleTemplateResponse,
    pagedBy: byPosition,
    read: async () => ({
      context: 'directoryRoleTemplates',
      items: ROLE_TEMPLATES.map(shownTemplate),
    }),
  }),
];
