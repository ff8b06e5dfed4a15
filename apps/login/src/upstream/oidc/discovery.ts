import type { JWK } from 'jose';
import { isSecureUrl, MetadataError } from '#federation';
import type { Reader } from '../publications.js';

const MOST_KEYS = 100;

/** All that login keeps of what an OpenID provider publishes. */
export interface Discovered {
  readonly server: {
    readonly issuer: string;
    readonly authorization_endpoint: string;
    readonly token_endpoint: string;
    readonly userinfo_endpoint?: string;
    readonly end_session_endpoint?: string;
    readonly authorization_response_iss_parameter_supported: boolean;
  };
  readonly takesBasic: boolean;
  readonly keys: JWK[];
}

type Properties = Readonly<Record<string, unknown>>;

/** No text from the provider's answer may go into `problem`, because users see it. */
function malformed(problem: string): never {
  throw new MetadataError('malformed', `The provider's ${problem}.`);
}

function propertiesOf(value: unknown): Properties {
  return typeof value === 'object' && value !== null ? (value as Properties) : {};
}

function parse(body: Buffer, what: string): Properties {
  try {
    return propertiesOf(JSON.parse(new TextDecoder().decode(body)));
  } catch {
    return malformed(`${what} is not JSON`);
  }
}

function isText(value: unknown, longest: number): value is string {
  return typeof value === 'string' && value.length <= longest;
}

function urlIn(document: Properties, name: string): string {
  const url = document[name];
  if (isText(url, 2048) && isSecureUrl(url)) return url;
  return malformed(`${name} is missing, or is not an https URL`);
}

/** The lengths admit 8,192 bits, and keep the provider from making a signature costly to check. */
function asSigningKey({ kty, use = 'sig', kid: id, n, e, crv, x, y }: Properties): JWK[] {
  if (use !== 'sig') return [];
  const kid = isText(id, 256) ? id : undefined;
  if (kty === 'RSA' && isText(n, 1368) && isText(e, 8)) return [{ kty, kid, n, e }];
  const isCurve = kty === 'EC' && isText(crv, 5) && isText(x, 88) && isText(y, 88);
  return isCurve ? [{ kty, kid, crv, x, y }] : [];
}

export function discoveryOf(issuer: string): Reader<Discovered> {
  return async (get) => {
    const address = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
    const document = parse(await get(address), 'discovery document');
    if (document.issuer !== issuer) malformed('discovery document names another issuer');
    const optional = (name: string): string | undefined =>
      document[name] ? urlIn(document, name) : undefined;
    const server = {
      issuer,
      authorization_endpoint: urlIn(document, 'authorization_endpoint'),
      token_endpoint: urlIn(document, 'token_endpoint'),
      userinfo_endpoint: optional('userinfo_endpoint'),
      end_session_endpoint: optional('end_session_endpoint'),
      authorization_response_iss_parameter_supported:
        document.authorization_response_iss_parameter_supported === true,
    };
    const { keys } = parse(await get(urlIn(document, 'jwks_uri')), 'key set');
    if (!Array.isArray(keys) || keys.length > MOST_KEYS) {
      return malformed(`key set must be a list of at most ${MOST_KEYS} keys`);
    }
    const methods = document.token_endpoint_auth_methods_supported;
    const takesBasic = !Array.isArray(methods) || methods.includes('client_secret_basic');
    return { server, takesBasic, keys: keys.map(propertiesOf).flatMap(asSigningKey) };
  };
}
