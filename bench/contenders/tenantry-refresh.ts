import type { JSONWebKeySet } from 'jose';
import { ACCOUNTS, PASSWORD, type Workload } from '../contender.js';
import { verifyJwt } from '../load/token-checks.js';
import { registerClient, type WritableTenant } from './tenantry-client.js';

const SCOPE = 'openid profile offline_access User.Read';

interface Tokens {
  readonly access_token: string;
  readonly id_token?: string;
  readonly refresh_token: string;
}

/** Each lane refreshes its own user's tokens as MSAL does, and gets an access token and an ID token. */
export async function refreshing(
  scene: WritableTenant,
  kind: 'confidential' | 'public',
): Promise<Workload> {
  const { client, tenant } = scene;
  const { client_id, client_secret } = await registerClient(scene, SCOPE);
  const common = {
    client_id,
    scope: SCOPE,
    client_info: '1',
    ...(kind === 'confidential' && { client_secret }),
  };
  const ask = (grant: Record<string, string>): Promise<Tokens> =>
    client.json(`/${tenant.id}/oauth2/v2.0/token`, { form: { ...common, ...grant } });
  const latest: string[] = [];
  for (let lane = 0; lane < ACCOUNTS; lane++) {
    const username = `user${lane}@${tenant.domain}`;
    latest.push(
      (await ask({ grant_type: 'password', username, password: PASSWORD })).refresh_token,
    );
  }
  const keys = await client.json<JSONWebKeySet>(`/${tenant.id}/discovery/v2.0/keys`);
  return {
    run: async (lane) => {
      const tokens = await ask({ grant_type: 'refresh_token', refresh_token: latest[lane] ?? '' });
      if (!tokens.id_token) throw new Error('A refresh gave no ID token.');
      latest[lane] = tokens.refresh_token;
      return tokens.access_token;
    },
    verify: (token) => verifyJwt(token, keys),
  };
}
