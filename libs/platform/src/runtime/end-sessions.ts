import { LAG_HISTORY_KIND } from '#lag';
import type { Stores } from '#storage';
import { PRESENCE_KIND } from './presence.js';

/** Forgetting which tokens and codes were used or revoked would let each be used again. */
const KEPT_KINDS = [
  PRESENCE_KIND,
  LAG_HISTORY_KIND,
  'login:used-token',
  'console:token',
  'login:method',
  'revoked-authorization',
];

/** Ends every browser session and refresh token, with the sign-ins under way and the lockouts. */
export async function endAllSessions(
  stores: Pick<Stores, 'expiring' | 'refreshTokens'>,
): Promise<void> {
  await stores.expiring.clear(KEPT_KINDS);
  await stores.refreshTokens.clear();
}
