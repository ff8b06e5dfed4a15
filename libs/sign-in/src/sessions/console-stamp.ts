import type { Federation, User } from '#domain';

/** Only the console's tokens have this claim. It shows the directory if projections were stale. */
export const CONSOLE_STAMP_CLAIM = 'urn:tenantry:console:stamp';

/** The stamp changes with whatever ends a session, which `Sessions.userOf` lists. */
export function consoleStampOf(user: User, federation: Federation | undefined): string {
  return `${user.sessionStamp}/${federation?.id ?? 'managed'}`;
}

/** The user's proofs as JSON, by which the console holds its session to later policies. */
export const CONSOLE_PROOFS_CLAIM = 'urn:tenantry:console:proofs';
