// node-oidc-provider on SQLite, at its cheapest: its users are in no store, and need no password.
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { LOOPBACK } from '#services';
import { REPLY_URL } from '../contender.js';
import { sqliteAdapters } from './oidc-provider-store.js';

/** The package has no types. */
interface Provider {
  readonly Grant: new (owners: { accountId: string; clientId: string }) => {
    addOIDCScope(scope: string): void;
    addResourceScope(resource: string, scope: string): void;
    save(): Promise<string>;
  };
  callback(): (request: IncomingMessage, response: ServerResponse) => void;
  interactionFinished(request: IncomingMessage, response: ServerResponse, result: object): unknown;
}

const PACKAGE = 'oidc-provider';
const { default: Provider } = (await import(PACKAGE)) as {
  default: new (issuer: string, configuration: object) => Provider;
};
const { PORT, STORE = '', CLIENT_ID: clientId = '', CLIENT_SECRET } = process.env;
const API = 'urn:bench:api';
const HOURS = 36_000;

const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const provider = new Provider(`http://${LOOPBACK}:${PORT}`, {
  adapter: sqliteAdapters(STORE),
  clients: [
    {
      client_id: clientId,
      client_secret: CLIENT_SECRET,
      token_endpoint_auth_method: 'client_secret_post',
      redirect_uris: [REPLY_URL],
    },
  ],
  jwks: { keys: [privateKey.export({ format: 'jwk' })] },
  cookies: { keys: [randomUUID()] },
  claims: { openid: ['sub'], profile: ['name', 'preferred_username'] },
  findAccount: (_context: unknown, sub: string) => ({
    accountId: sub,
    claims: () => ({ sub, name: 'Example User', preferred_username: `${sub}@bench.test` }),
  }),
  features: {
    devInteractions: { enabled: false },
    // This makes the access token a signed JWT, as the other servers' are.
    resourceIndicators: {
      defaultResource: () => API,
      useGrantedResource: () => true,
      getResourceServerInfo: () => ({ scope: 'read', accessTokenFormat: 'jwt' }),
    },
  },
  ttl: { AccessToken: 3600, IdToken: 3600, Interaction: 600, Grant: HOURS, Session: HOURS },
});

async function signInAsNewUser(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const accountId = randomUUID();
  const grant = new provider.Grant({ accountId, clientId });
  grant.addOIDCScope('openid profile');
  grant.addResourceScope(API, 'read');
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  await provider.interactionFinished(request, response, result);
}

const handle = provider.callback();
createServer((request, response) => {
  if (request.url?.startsWith('/interaction/')) void signInAsNewUser(request, response);
  else handle(request, response);
}).listen(Number(PORT), LOOPBACK, () => console.log('listening on'));
