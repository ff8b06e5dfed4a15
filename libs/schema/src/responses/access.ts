import { ACCESS_REASONS, type AccessReason } from '#domain';
import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, integer, boolean, array, object, choice, orNull, note } = schema;

const ACCESS = {
  isAdmitted: note(boolean, 'Conditional access and consent are asked after this.'),
  reason: choice(...(Object.keys(ACCESS_REASONS) as AccessReason[])),
  assignmentCount: note(integer, 'How many assignments reach the user.'),
  assignments: note(
    array(
      object({
        id: string,
        appRoleId: guid,
        appRoleName: orNull(string),
        isInForce: note(boolean, 'False if its role is disabled or removed.'),
        groupCount: note(integer, 'The length of the shortest chain of groups, or 0 for none.'),
        groups: note(
          array(object({ id: guid, displayName: string })),
          "That chain, from the user's own group to the assigned one. A long one lacks its middle.",
        ),
      }),
    ),
    'The first of them. Those in force come first, and then the nearest.',
  ),
};

export const AccessResponse = object(ACCESS);
export type AccessResponse = TypeOf<typeof AccessResponse>;

/** One user's access to the application that was asked about. */
export const UserAccessResponse = object({
  id: guid,
  displayName: orNull(string),
  userPrincipalName: string,
  ...ACCESS,
});
export type UserAccessResponse = TypeOf<typeof UserAccessResponse>;

/** The access to one service principal of the user who was asked about. */
export const ApplicationAccessResponse = object({
  id: guid,
  displayName: orNull(string),
  appId: guid,
  ...ACCESS,
});
export type ApplicationAccessResponse = TypeOf<typeof ApplicationAccessResponse>;
