import type { JWK } from 'jose';
import { isSecureUrl, MetadataError } from '#federation';
import {
  asSigningKey,
  discoveryUrlOf,
  isText,
  MOST_PUBLISHED_KEYS,
  propertiesOf,
  type Properties,
} from '#sign-in';
import type { Reader } from '../publications.js';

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

/** No text from the provider's answer may go into `problem`, because users see it. */
function malformed(problem: string): never {
  throw new MetadataError('malformed', `The provider's ${problem}.`);
}

function parse(body: Buffer, what: string): Properties {
  try {
    return propertiesOf(JSON.parse(new TextDecoder().decode(body)));
  } catch {
    return malformed(`${what} is not JSON`);
  }
}

function urlIn(document: Properties, name: string): string {
  const url = document[name];
  if (isText(url, 2048) && isSecureUrl(url)) return url;
  return malformed(`${name} is missing, or is not an https URL`);
}

export function discoveryOf(issuer: string): Reader<Discovered> {
  return async (get) => {
    const document = parse(await get(discoveryUrlOf(issuer)), 'discovery document');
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
    if (!Array.isArray(keys) || keys.length > MOST_PUBLISHED_KEYS) {
      return malformed(`key set must be a list of at most ${MOST_PUBLISHED_KEYS} keys`);
    }
    const methods = document.token_endpoint_auth_methods_supported;
    const takesBasic = !Array.isArray(methods) || methods.includes('client_secret_basic');
    return { server, takesBasic, keys: keys.map(propertiesOf).flatMap(asSigningKey) };
  };
}
