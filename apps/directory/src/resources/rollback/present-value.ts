import {
  existenceOf,
  uniqueName,
  type AppRoleAssignment,
  type AssignedRole,
  type ConsentedScope,
  type PermissionGrant,
  type Relation,
  type Reversal,
} from '#domain';
import { valueIn } from '../../core/past/comparison.js';
import type { StateReader } from '../../core/state/state-reader.js';

export function heldAssignment(
  state: StateReader,
  { subject, before, after }: Reversal,
): Promise<AppRoleAssignment | undefined> {
  const { principalId, appRoleId } = (before ?? after) as AssignedRole;
  const name = uniqueName.assignment(subject.id, principalId, appRoleId);
  return state.findByName(name, 'appRoleAssignment');
}

export function heldGrant(
  state: StateReader,
  { before, after }: Reversal,
): Promise<PermissionGrant | undefined> {
  const { clientId, resourceId, principalId } = (before ?? after) as ConsentedScope;
  const name = uniqueName.permissionGrant(clientId, resourceId, principalId);
  return state.findByName(name, 'oauth2PermissionGrant');
}

/** The value that the reversal's facet has now, in a form that `sameFacetValue` can compare. */
export async function presentValue(state: StateReader, reversal: Reversal): Promise<unknown> {
  const { kind, subject, property, key, before, after } = reversal;
  switch (kind) {
    case 'existence': {
      const existence = existenceOf(await state.object(subject.id));
      // What was made since is only deleted, and not purged, so that it can be had back.
      return existence === 'deleted' && after === 'absent' ? after : existence;
    }
    case 'link': {
      const relation = property as Relation;
      const [link] = await state.links({ relation, from: subject.id, to: key || undefined });
      return link && { id: link.to };
    }
    case 'assignment':
      return (await heldAssignment(state, reversal)) && (before ?? after);
    case 'consent':
      return heldGrant(state, reversal);
    default:
      return valueIn(await state.object(subject.id), reversal);
  }
}
