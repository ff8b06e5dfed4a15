import { forbidden, type User } from '#domain';

/**
 * Login asks for a change on behalf of a user whom it has checked, and sends the session stamp that
 * it saw. This refuses the change if the user has since been disabled, or their sessions have ended.
 */
export function requireCurrentStamp(user: User | undefined, sessionStamp: unknown): void {
  if (!user?.accountEnabled || user.sessionStamp !== sessionStamp) throw forbidden();
}
