import type { Federation, User } from '#domain';

/** In the console's tokens only, so that the directory can tell one made from stale projections. */
export const CONSOLE_STAMP_CLAIM = 'urn:tenantry:console:stamp';

/** Changes with whatever ends a session at login: see `LoginSessions.userOf`. */
export function consoleStampOf(user: User, federation: Federation | undefined): string {
  return `${user.sessionStamp}/${federation?.id ?? 'managed'}`;
}
