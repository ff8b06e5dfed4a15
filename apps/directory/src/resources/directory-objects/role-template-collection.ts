import { roleTemplate } from '#domain';
import { RoleTemplateResponse } from '#schema';
import { selectable, selector } from '../../graph/selector.js';
import { DIRECTORY_ROLES } from '../roles/role.resource.js';
import { shownTemplate, templateAt } from '../roles/role.routes.js';
import type { ObjectCollection } from './object-collection.js';

const GRAPH_TYPE = 'directoryRoleTemplate';

export const ROLE_TEMPLATE_COLLECTION: ObjectCollection = {
  path: 'directoryRoleTemplates',
  key: 'templateId',
  read: DIRECTORY_ROLES.read,
  itemSchema: selectable(RoleTemplateResponse),
  containersAt: async (call) => {
    templateAt(call.key('templateId').value);
    return [];
  },
  showAll: async (call, ids, graphTypes) => {
    const select = selector(call, GRAPH_TYPE, RoleTemplateResponse);
    if (graphTypes?.includes(GRAPH_TYPE) === false) return [];
    return [...new Set(ids)]
      .flatMap((id) => roleTemplate(id) ?? [])
      .map((each) =>
        select({ '@odata.type': `#microsoft.graph.${GRAPH_TYPE}`, ...shownTemplate(each) }),
      );
  },
};
