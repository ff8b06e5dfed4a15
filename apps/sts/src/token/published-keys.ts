import type { JWK } from 'jose';
import { OverloadedError } from '#domain';
import { OutboundError, type Outbound } from '#outbound';
import {
  asSigningKey,
  discoveryUrlOf,
  isText,
  MOST_PUBLISHED_KEYS,
  propertiesOf,
  type Properties,
} from '#sign-in';
import { OAuthError } from './oauth-error.js';

const REQUEST = {
  headers: { accept: 'application/json', 'user-agent': 'Tenantry' },
  timeoutMs: 5000,
  mostBytes: 256 * 1024,
};

function unreadable(why: string): OAuthError {
  return new OAuthError('issuerUnreadable', `The issuer's keys could not be read. ${why}`);
}

/** Nothing of an answer but its status gets into a message. */
async function readJson(
  outbound: Outbound,
  tenantId: string,
  url: string,
  what: string,
): Promise<Properties> {
  const { status, body } = await outbound
    .request(tenantId, url, REQUEST)
    .catch((error: unknown) => {
      if (!(error instanceof OutboundError)) throw error;
      throw error.reason === 'busy'
        ? new OverloadedError(error.message)
        : unreadable(error.message);
    });
  if (status !== 200) throw unreadable(`The request for its ${what} got the status ${status}.`);
  try {
    return propertiesOf(JSON.parse(body.toString()));
  } catch {
    throw unreadable(`Its ${what} is not JSON.`);
  }
}

/** Reads an issuer's RS256 keys, from the address that its discovery document gives. */
export async function readPublishedKeys(
  outbound: Outbound,
  tenantId: string,
  issuer: string,
): Promise<JWK[]> {
  const document = await readJson(outbound, tenantId, discoveryUrlOf(issuer), 'discovery document');
  if (document.issuer !== issuer) throw unreadable('Its discovery document names another issuer.');
  if (!isText(document.jwks_uri, 2048)) throw unreadable('Its discovery document has no jwks_uri.');
  const { keys } = await readJson(outbound, tenantId, document.jwks_uri, 'key set');
  if (!Array.isArray(keys)) throw unreadable('Its key set has no list of keys.');
  if (keys.length > MOST_PUBLISHED_KEYS)
    throw unreadable(`Its key set has more than ${MOST_PUBLISHED_KEYS} keys.`);
  return keys
    .map(propertiesOf)
    .filter(({ kty, alg = 'RS256' }) => kty === 'RSA' && alg === 'RS256')
    .flatMap(asSigningKey);
}
