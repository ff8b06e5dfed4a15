import type { SignInRecord } from '#storage';

/** In these a client acts with what it already holds, and the user is asked for nothing. */
const UNATTENDED: ReadonlySet<string> = new Set<SignInRecord['protocol']>([
  'client_credentials',
  'jwt_bearer',
  'authorization_code',
  'refresh_token',
  'on_behalf_of',
]);

export function isInteractive(protocol: string): boolean {
  return !UNATTENDED.has(protocol);
}
