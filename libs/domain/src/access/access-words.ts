import { DEFAULT_APP_ROLE_ID } from '../model/applications.js';

/** Why an application admits a user, or else the first reason why it does not. */
export const ACCESS_REASONS = {
  assigned: 'Assigned',
  openToAll: 'No assignment is required',
  applicationUnavailable: 'The application is deleted or no longer offered',
  applicationDisabled: 'The application is disabled',
  userDisabled: 'The user is disabled',
  roleDisabled: 'The role is disabled or removed',
} as const;
export type AccessReason = keyof typeof ACCESS_REASONS;

/** One assignment that reaches a user. */
interface Way {
  readonly appRoleId: string;
  readonly appRoleName: string | null;
  readonly isInForce: boolean;
  readonly groups: readonly { readonly displayName: string }[];
  readonly groupCount: number;
}

/** As in "Reader, through Sales › Staff". */
function wayInWords({ appRoleId, appRoleName, isInForce, groups, groupCount }: Way): string {
  const unnamed = appRoleId === DEFAULT_APP_ROLE_ID ? 'Default access' : 'A role that was removed';
  const role = appRoleName === null ? unnamed : appRoleName + (isInForce ? '' : ' (disabled)');
  const names = groups.map(({ displayName }) => displayName);
  if (groupCount > names.length) names.splice(-1, 0, `${groupCount - names.length} more`);
  return names.length > 0 ? `${role}, through ${names.join(' › ')}` : `${role}, directly`;
}

/** A line for each assignment that an answer names, and one for those that it only counts. */
export function waysInWords(access: {
  readonly assignments: readonly Way[];
  readonly assignmentCount: number;
}): string[] {
  const unnamed = access.assignmentCount - access.assignments.length;
  return [...access.assignments.map(wayInWords), ...(unnamed > 0 ? [`and ${unnamed} more`] : [])];
}
