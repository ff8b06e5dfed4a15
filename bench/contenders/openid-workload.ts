import { hash, randomBytes } from 'node:crypto';
import type { JSONWebKeySet } from 'jose';
import { ACCOUNTS, REPLY_URL, type Workload } from '../contender.js';
import type { Browser } from '../load/browser.js';
import type { Client } from '../load/client.js';
import { verifyJwt } from '../load/token-checks.js';

export interface ClientCredentials {
  readonly client_id: string;
  readonly client_secret: string;
}

/** A confidential client, and the endpoints of the provider at which it is registered. */
export interface OpenIdClient {
  readonly authorize: string;
  readonly token: string;
  readonly keys: JSONWebKeySet;
  readonly credentials: ClientCredentials;
  readonly scope: string;
}

export function authorizeUrl(
  { authorize, credentials, scope }: OpenIdClient,
  verifier: string,
): string {
  const query = new URLSearchParams({
    client_id: credentials.client_id,
    response_type: 'code',
    redirect_uri: REPLY_URL,
    scope,
    state: verifier.slice(0, 16),
    nonce: verifier.slice(16, 32),
    code_challenge: hash('sha256', verifier, 'base64url'),
    code_challenge_method: 'S256',
  });
  return `${authorize}?${query.toString()}`;
}

export function newVerifier(): string {
  return randomBytes(32).toString('base64url');
}

/** A browser with a session gets a code, and the client redeems it for two signed tokens. */
export function openIdWorkload(
  client: Client,
  application: OpenIdClient,
  browsers: readonly Browser[],
): Workload {
  return {
    run: async (lane) => {
      const code_verifier = newVerifier();
      const reply = await browsers[lane % ACCOUNTS]?.open(authorizeUrl(application, code_verifier));
      const code = reply?.startsWith(REPLY_URL) && new URL(reply).searchParams.get('code');
      if (!code) throw new Error(`The answer carries no code: ${reply?.slice(-600)}`);
      const grant = { grant_type: 'authorization_code', redirect_uri: REPLY_URL };
      const tokens = await client.json<{ access_token: string; id_token?: string }>(
        application.token,
        { form: { ...grant, code, code_verifier, ...application.credentials } },
      );
      if (!tokens.id_token) throw new Error('A code gave no ID token.');
      return tokens.access_token;
    },
    verify: (token) => verifyJwt(token, application.keys),
  };
}
