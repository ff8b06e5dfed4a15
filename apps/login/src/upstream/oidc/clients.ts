import { Injectable } from '@nestjs/common';
import type { Configuration, CustomFetch } from 'openid-client';
import { Clock, systemClock } from '#domain';
import { CLOCK_SKEW_MS, quote, TokenError } from '#federation';
import { Outbound, OutboundError } from '#outbound';
import { clientSecretBinding, Keyring } from '#secrets';
import { temporarilyUnavailable } from '#sign-in';
import type { Provider } from '../protocol.js';
import type { Discovered } from './discovery.js';

type Library = typeof import('openid-client');

export const ID_TOKEN_ALGORITHMS = ['RS', 'PS', 'ES'].flatMap((family) =>
  ['256', '384', '512'].map((bits) => family + bits),
);

function fetchThrough(outbound: Outbound, tenantId: string): CustomFetch {
  return async (url, { method, headers, body }) => {
    const answer = await outbound.request(tenantId, url, {
      method: method === 'POST' ? 'POST' : 'GET',
      headers,
      body: body instanceof URLSearchParams ? body.toString() : undefined,
      mostBytes: 256 * 1024,
    });
    const type = { 'content-type': answer.headers['content-type'] ?? 'text/plain' };
    return new Response(new Uint8Array(answer.body), { status: answer.status, headers: type });
  };
}

/** The library's errors hold whole answers, tokens included, so none is passed on or logged. */
function refusalOf(error: unknown): Error {
  const { error: code, cause, message } = error as Error & { error?: unknown };
  if (cause instanceof OutboundError) return temporarilyUnavailable(cause.message);
  if (typeof code === 'string') {
    const word = /^\w{1,40}$/.test(code) ? code : 'unknown';
    return new TokenError('unsigned', `The provider refused the sign-in, with the error ${word}.`);
  }
  const isCheck = cause instanceof Error && cause.name === 'OperationProcessingError';
  const why = quote(isCheck ? cause.message : message);
  return new TokenError('malformed', `The provider's answer was refused: ${why}.`);
}

/** Sets openid-client up for one provider. It reaches the network only through `Outbound`. */
@Injectable()
export class OidcClients {
  constructor(
    private readonly outbound: Outbound,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  async call<Result>(
    { tenant, federation }: Provider,
    { server, takesBasic }: Discovered,
    use: (library: Library, client: Configuration) => Result | Promise<Result>,
  ): Promise<Result> {
    const library = await import('openid-client');
    const { id, clientId = '', sealedClientSecret = '' } = federation;
    const secret = this.keyring.unseal(sealedClientSecret, clientSecretBinding(tenant.id, id));
    const authenticate = takesBasic ? library.ClientSecretBasic : library.ClientSecretPost;
    const client = new library.Configuration(
      { ...server, id_token_signing_alg_values_supported: ID_TOKEN_ALGORITHMS },
      clientId,
      {
        [library.clockSkew]: Math.round((this.clock.now() - systemClock.now()) / 1000),
        [library.clockTolerance]: CLOCK_SKEW_MS / 1000,
      },
      authenticate(secret.toString()),
    );
    client[library.customFetch] = fetchThrough(this.outbound, tenant.id);
    // Discovery has admitted plain http only on loopback, and `Outbound` only if the operator has.
    library.allowInsecureRequests(client);
    try {
      return await use(library, client);
    } catch (error) {
      throw refusalOf(error);
    }
  }
}
