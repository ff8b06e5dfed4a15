import { randomInt } from 'node:crypto';
import type { JSONWebKeySet } from 'jose';
import { ACCOUNTS, SCENARIOS, type Workload } from '../contender.js';
import { Browser } from '../load/browser.js';
import type { Client } from '../load/client.js';
import { verifyJwt, type Issued } from '../load/token-checks.js';

/** How a product spells what all of them do. */
export interface Dialect {
  readonly client: Client;
  readonly signInUrl: string;
  /** Goes from the application's request to the page that carries the token back. */
  readonly signIn: (browser: Browser, account: number) => Promise<string>;
  readonly tokenField: string;
  readonly verifyPage: (page: string) => Issued;
  readonly accessToken: () => Promise<string>;
  readonly keys: JSONWebKeySet;
  /** The address of each user, which ends in its id. */
  readonly users: readonly string[];
  /** Of a caller who may read them. */
  readonly headers: Readonly<Record<string, string>>;
}

export interface SharedWorkloads {
  readonly signedIn: () => Promise<Workload>;
  readonly password: () => Workload;
  readonly clientCredentials: () => Workload;
  readonly readUser: () => Workload;
}

/** A browser for each account, with its session. */
export async function signedInBrowsers({
  client,
  signIn,
}: Pick<Dialect, 'client' | 'signIn'>): Promise<Browser[]> {
  const browsers = Array.from({ length: ACCOUNTS }, () => new Browser(client));
  for (const [account, browser] of browsers.entries()) await signIn(browser, account);
  return browsers;
}

export function sharedWorkloads(dialect: Dialect): SharedWorkloads {
  const { client, signIn, signInUrl, verifyPage: verify, users, headers } = dialect;
  const withToken = (page: string): string => {
    if (page.includes(`"${dialect.tokenField}"`)) return page;
    throw new Error(`The page carries no token: ${page.slice(-600)}`);
  };
  // Keycloak refuses a user whose last sign-in it is still recording, so each lane has several.
  const lastAccounts: number[] = [];
  const nextAccount = (lane: number): number =>
    (lastAccounts[lane] = ((lastAccounts[lane] ?? lane) + SCENARIOS.password.lanes) % ACCOUNTS);
  return {
    signedIn: async () => {
      const browsers = await signedInBrowsers(dialect);
      return {
        run: async (lane) => withToken((await browsers[lane % ACCOUNTS]?.open(signInUrl)) ?? ''),
        verify,
      };
    },
    password: () => ({
      run: async (lane) => withToken(await signIn(new Browser(client), nextAccount(lane))),
      verify,
    }),
    clientCredentials: () => ({
      run: dialect.accessToken,
      verify: (token) => verifyJwt(token, dialect.keys),
    }),
    readUser: () => ({
      run: async () => {
        const user = users[randomInt(users.length)] ?? '';
        const { text } = await client.send(user, { headers });
        if (!text.includes(user.slice(user.lastIndexOf('/') + 1))) throw new Error('Wrong user.');
        return undefined;
      },
    }),
  };
}
