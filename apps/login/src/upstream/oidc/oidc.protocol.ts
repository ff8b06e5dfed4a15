import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { compactVerify, createLocalJWKSet } from 'jose';
import type { IDToken } from 'openid-client';
import { PROVIDER_PATHS, type Federation } from '#domain';
import { MULTI_FACTOR_METHOD, TokenError } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { Keyring } from '#secrets';
import { redirect, temporarilyUnavailable, type Publication } from '#sign-in';
import type { Exchange, Profile, Provider, ProviderAnswer, UpstreamProtocol } from '../protocol.js';
import { contextToAsk } from '../provider-proof.js';
import { Publications } from '../publications.js';
import { ID_TOKEN_ALGORITHMS, OidcClients } from './clients.js';
import { discoveryOf, type Discovered } from './discovery.js';

/** A provider must say when its user signed in only if it gets `max_age`, so that is always sent. */
const ANY_AGE_MS = 365 * 24 * 3_600_000;

/** A browser's arrival at a domain's redirect URI. */
export interface Callback {
  readonly domain: string;
  readonly query: string;
}

function contentOf({ content, failure = '' }: Publication<Discovered>): Discovered {
  if (content) return content;
  throw temporarilyUnavailable(`Your organisation's provider could not be read. ${failure}`);
}

function profileIn(claims: Readonly<Record<string, unknown>>): Profile {
  const { upn, email, email_verified: isVerified, preferred_username: chosen } = claims;
  const { name: displayName, given_name: givenName, family_name: surname } = claims;
  // Users often choose `preferred_username`, so a provider that verifies addresses is held to those.
  const names = [upn, isVerified === true && email, isVerified === undefined && chosen];
  return { names, displayName, givenName, surname };
}

function isMultiFactor({ amr, acr }: IDToken, { multiFactorContext }: Federation): boolean {
  if (multiFactorContext) return acr === multiFactorContext;
  return acr === MULTI_FACTOR_METHOD || (Array.isArray(amr) && amr.includes('mfa'));
}

/** The authorization code flow, with PKCE and a client secret. The sign-out hint is the ID token. */
@Injectable()
export class OidcUpstream implements UpstreamProtocol<Callback, string> {
  readonly name = 'oidc';

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly publications: Publications,
    private readonly clients: OidcClients,
    private readonly keyring: Keyring,
  ) {}

  async send(reply: FastifyReply, exchange: Exchange): Promise<void> {
    const { root, federation, ticket, demands, loginHint } = exchange;
    const { maxAgeMs = ANY_AGE_MS } = demands;
    const context = contextToAsk(federation, demands);
    const discovered = await this.discover(exchange);
    const url = await this.clients.call(exchange, discovered, async (library, client) =>
      library.buildAuthorizationUrl(client, {
        redirect_uri: this.redirectUriOf(root),
        scope: 'openid profile email',
        state: ticket,
        nonce: this.derived('nonce', ticket),
        code_challenge: await library.calculatePKCECodeChallenge(this.derived('verifier', ticket)),
        code_challenge_method: 'S256',
        max_age: String(Math.floor(maxAgeMs / 1000)),
        ...(maxAgeMs === 0 && { prompt: 'login' }),
        ...(context && { acr_values: context }),
        ...(loginHint && { login_hint: loginHint }),
      }),
    );
    redirect(reply, url.href);
  }

  async verify(exchange: Exchange, { domain, query }: Callback): Promise<ProviderAnswer<string>> {
    const { root, federation, ticket, demands } = exchange;
    // Each domain has its own address, so one provider's code is never sent to another provider.
    if (domain !== root) {
      throw new TokenError('issuer', `The answer came to another address than that of ${root}.`);
    }
    const discovered = await this.discover(exchange);
    const tokens = await this.clients.call(exchange, discovered, (library, client) =>
      library.authorizationCodeGrant(client, new URL(`${this.redirectUriOf(root)}?${query}`), {
        expectedState: ticket,
        expectedNonce: this.derived('nonce', ticket),
        pkceCodeVerifier: this.derived('verifier', ticket),
        idTokenExpected: true,
      }),
    );
    await this.requireSignature(exchange, tokens.id_token ?? '');
    const claims = tokens.claims();
    const { subjectClaim = 'sub' } = federation;
    const subject = claims?.[subjectClaim];
    if (!claims || typeof subject !== 'string' || !subject) {
      throw new TokenError('malformed', `The ID token has no ${subjectClaim}.`);
    }
    if (demands.maxAgeMs !== undefined && claims.auth_time === undefined) {
      throw new TokenError(
        'malformed',
        'The ID token does not say when you signed in (auth_time).',
      );
    }
    const userInfo = (): Promise<object> =>
      this.clients.call(exchange, discovered, (library, client) =>
        library.fetchUserInfo(client, tokens.access_token, claims.sub),
      );
    const hasAll = profileIn(claims).names.some(Boolean) || !discovered.server.userinfo_endpoint;
    return {
      subject,
      issuedAt: claims.iat * 1000,
      authenticatedAt: claims.auth_time === undefined ? undefined : claims.auth_time * 1000,
      isMultiFactor: isMultiFactor(claims, federation),
      profile: async () => profileIn(hasAll ? claims : { ...(await userInfo()), ...claims }),
      signOutHint: tokens.id_token,
    };
  }

  async signOutUrl(provider: Provider, state: string, hint?: string): Promise<string | undefined> {
    const discovered = await this.discover(provider);
    if (!discovered.server.end_session_endpoint) return undefined;
    const url = await this.clients.call(provider, discovered, (library, client) =>
      library.buildEndSessionUrl(client, {
        post_logout_redirect_uri: this.settings.loginUrl + PROVIDER_PATHS.oidcSignedOut,
        state,
        ...(hint && { id_token_hint: hint }),
      }),
    );
    return url.href;
  }

  private async discover(provider: Provider): Promise<Discovered> {
    const read = discoveryOf(provider.federation.issuerUri);
    return contentOf(await this.publications.current(provider, read));
  }

  /** The library relies on TLS for a token that it has fetched itself, and checks only its claims. */
  private requireSignature(provider: Provider, idToken: string): Promise<void> {
    const read = discoveryOf(provider.federation.issuerUri);
    return this.publications.verifying(provider, read, async (publication) => {
      const keys = createLocalJWKSet({ keys: contentOf(publication).keys });
      await compactVerify(idToken, keys, { algorithms: ID_TOKEN_ALGORITHMS }).catch(() => {
        throw new TokenError('unknown-key', "The ID token was not signed with the provider's key.");
      });
    });
  }

  private redirectUriOf(root: string): string {
    return this.settings.loginUrl + PROVIDER_PATHS.oidcCallback(root);
  }

  /** Only Tenantry can work it out from the ticket, so it need not be stored. */
  private derived(what: 'nonce' | 'verifier', ticket: string): string {
    return this.keyring.digest(`upstream-${what}`, ticket).toString('base64url');
  }
}
