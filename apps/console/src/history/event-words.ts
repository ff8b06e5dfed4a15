import {
  DEFAULT_APP_ROLE_ID,
  graphRoleOf,
  isGuid,
  METHOD_KINDS,
  SYSTEM_LOG,
  type ShownMethodKind,
} from '#domain';
import type { EventResponse, MentionResponse } from '#schema';
import { inWords } from '../parts/wording.js';

export type Mentions = ReadonlyMap<string, MentionResponse>;

export function roleName(id: string, known: string | undefined): string {
  if (id === DEFAULT_APP_ROLE_ID) return 'Default access';
  return known ?? graphRoleOf(id) ?? 'A role that was removed';
}

/** Names an object that the log's state does not have. Whoever made a change has no known `type`. */
export function absentName(log: string, id: string, type?: string): string {
  // The start of the id tells two of them apart.
  const start = id.slice(0, 8);
  if (type === 'image') return 'A logo';
  if (type === 'oauth2PermissionGrant') return `Removed permission grant ${start}`;
  if (log === SYSTEM_LOG && type === undefined) return `A tenant's account ${start}`;
  return `Purged ${inWords(type ?? 'account').toLowerCase()} ${start}`;
}

function textIn(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** Returns the object at the other end of the event's link or assignment. */
export function otherEnd({ data }: EventResponse): { id: string; type?: string } | undefined {
  const id = textIn(data.principalId ?? data.id);
  return id ? { id, type: textIn(data.principalType ?? data.objectType) } : undefined;
}

/** A permission grant has no name, so it is told by its ends. One for all users has no `userId`. */
export function grantEnds({
  data,
}: EventResponse): { clientId: string; resourceId: string; userId?: string } | undefined {
  const [clientId, resourceId] = [textIn(data.clientId), textIn(data.resourceId)];
  return clientId && resourceId
    ? { clientId, resourceId, userId: textIn(data.principalId) }
    : undefined;
}

/** Names the role, scopes, address or credential that the event is about, if it is about one. */
export function itemOf({ type, data }: EventResponse, mentions: Mentions): string | undefined {
  if (type === 'PermissionGrantNarrowed' || type === 'PermissionGrantWidened') {
    return data.scope ? `to ${textIn(data.scope)}` : 'to no scope';
  }
  if (type === 'PermissionGrantCreated') return textIn(data.scope);
  const roleId = textIn(type === 'AppRoleRemoved' ? data.key : data.appRoleId);
  if (roleId) return roleName(roleId, mentions.get(roleId)?.displayName);
  const item = data.item ?? data.key;
  if (typeof item === 'string') return isGuid(item) ? undefined : item;
  if (type.startsWith('AuthenticationMethod') && item) {
    return METHOD_KINDS[(item as { kind: ShownMethodKind }).kind].name;
  }
  const { displayName, name } = (item ?? {}) as { displayName?: unknown; name?: unknown };
  return textIn(displayName ?? name);
}
