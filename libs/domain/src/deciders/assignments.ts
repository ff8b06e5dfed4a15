import { event, type NewEvent, type Subject } from '../events/event.js';
import {
  DEFAULT_APP_ROLE_ID,
  type AppRole,
  type AppRoleAssignment,
  type ServicePrincipal,
} from '../model/applications.js';
import { GRAPH_APP_ID } from '../model/built-in.js';
import type { ObjectOf, Patch } from '../model/objects.js';
import { invalid } from './refusal.js';

export const ASSIGNEE_TYPES = ['user', 'group', 'servicePrincipal'] as const;
export type Assignee = Pick<ObjectOf<(typeof ASSIGNEE_TYPES)[number]>, 'id' | 'objectType'>;

const PRINCIPAL_TYPES = {
  user: 'User',
  group: 'Group',
  servicePrincipal: 'ServicePrincipal',
} as const;

export interface NewAssignment {
  readonly id: string;
  readonly appRoleId: string;
}

export function assigned(
  resource: Subject,
  assignee: Assignee,
  { id, appRoleId }: NewAssignment,
): NewEvent {
  const principalType = PRINCIPAL_TYPES[assignee.objectType];
  return event('AppRoleAssigned', resource, {
    id,
    principalId: assignee.id,
    principalType,
    appRoleId,
  });
}

export function unassigned(assignment: AppRoleAssignment): NewEvent {
  const { id, resourceId, principalId, principalType, appRoleId } = assignment;
  const resource = { objectType: 'servicePrincipal', id: resourceId } as const;
  return event('AppRoleUnassigned', resource, { id, principalId, principalType, appRoleId });
}

export interface AssignmentState {
  readonly resource: ServicePrincipal;
  /** The resource's own and its application's. */
  readonly roles: readonly AppRole[];
  readonly assignee: Assignee;
}

export function decideAssign(
  { resource, roles, assignee }: AssignmentState,
  command: NewAssignment & Patch<Pick<AppRoleAssignment, 'principalType'>>,
): NewEvent[] {
  const principalType = PRINCIPAL_TYPES[assignee.objectType];
  if ((command.principalType ?? principalType) !== principalType) {
    throw invalid(`Property 'principalType' must be ${principalType}, the type of ${assignee.id}.`);
  }
  const memberType = assignee.objectType === 'servicePrincipal' ? 'Application' : 'User';
  const offered = roles.filter(
    (role) => role.isEnabled && role.allowedMemberTypes.includes(memberType),
  );
  const fits =
    command.appRoleId === DEFAULT_APP_ROLE_ID
      ? offered.length === 0 && resource.appId !== GRAPH_APP_ID
      : offered.some(({ id }) => id === command.appRoleId);
  if (!fits) {
    throw invalid(
      `Permission being assigned was not found on application: '${command.appRoleId}' is not an enabled role for the member type ${memberType}.`,
    );
  }
  return [assigned(resource, assignee, command)];
}
