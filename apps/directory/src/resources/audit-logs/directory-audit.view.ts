import { isGuid, linkedIdsOf, type DirectoryEvent, type ObjectType } from '#domain';
import { isoTime } from '#lag';
import type { AuditTargetResponse, DirectoryAuditResponse } from '#schema';
import type { RefusedWrite } from '../../graph/refused-writes.js';
import { activityOfEvent, activityOfRefusal } from './activities.js';
import type { Names } from './mentioned.js';

const TARGET_TYPES: Partial<Record<ObjectType, string>> = {
  user: 'User',
  group: 'Group',
  directoryRole: 'Role',
  application: 'Application',
  servicePrincipal: 'ServicePrincipal',
  conditionalAccessPolicy: 'Policy',
  namedLocation: 'Policy',
  organization: 'Directory',
};

export function targetTypeOf(type: ObjectType | undefined): string {
  return (type && TARGET_TYPES[type]) ?? 'Other';
}

/** As in Entra, a new member or owner comes before the group, and a grant after its ends. */
export function targetIdsOf(event: DirectoryEvent): string[] {
  const linked = linkedIdsOf(event);
  const isLinkedFirst = /^(Member|Owner|PermissionGrant)/.test(event.type);
  return [...new Set(isLinkedFirst ? [...linked, event.subject] : [event.subject, ...linked])];
}

function targetOf(id: string, names: Names): AuditTargetResponse {
  const { type, displayName = null, userPrincipalName = null } = names.get(id) ?? {};
  return { id, type: targetTypeOf(type), displayName, userPrincipalName, modifiedProperties: [] };
}

/** An operator and Tenantry itself are shown as an application that has no ids. */
function initiatorOf(actor: string, names: Names): DirectoryAuditResponse['initiatedBy'] {
  const {
    type,
    displayName = null,
    userPrincipalName = null,
    appId = null,
  } = names.get(actor) ?? {};
  if (!isGuid(actor)) {
    const app = { appId: null, servicePrincipalId: null, servicePrincipalName: null };
    return { user: null, app: { ...app, displayName: actor } };
  }
  if (type === 'user') {
    return { user: { id: actor, displayName, userPrincipalName, ipAddress: null }, app: null };
  }
  const app = { appId, displayName, servicePrincipalId: actor, servicePrincipalName: displayName };
  return { user: null, app };
}

export function auditOfEvent(event: DirectoryEvent, names: Names): DirectoryAuditResponse {
  return {
    id: `Directory_${event.correlationid}_${event.position}`,
    activityDateTime: event.time,
    ...activityOfEvent(event),
    correlationId: event.correlationid,
    result: 'success',
    resultReason: '',
    actor: event.actor,
    initiatedBy: initiatorOf(event.actor, names),
    targetResources: targetIdsOf(event).map((id) => targetOf(id, names)),
    additionalDetails: [
      { key: 'EventType', value: event.type },
      { key: 'Position', value: String(event.position) },
    ],
  };
}

export function auditOfRefusal(refused: RefusedWrite, names: Names): DirectoryAuditResponse {
  const { id, at, correlationId, actor, targetId, method, path, status, code } = refused;
  return {
    id: `Refused_${id}`,
    activityDateTime: isoTime(at),
    ...activityOfRefusal(refused),
    correlationId,
    result: 'failure',
    resultReason: code,
    actor,
    initiatedBy: initiatorOf(actor, names),
    targetResources: targetId ? [targetOf(targetId, names)] : [],
    additionalDetails: [
      { key: 'Route', value: `${method} ${path}` },
      { key: 'Status', value: String(status) },
    ],
  };
}
