import { hash } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { GRAPH_APP_ID } from '#domain';
import { MULTI_FACTOR_METHOD } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { Keyring } from '#secrets';
import { AUTHORIZATION_CLAIM, Authorizations, type Authorization, type Snapshot } from '#sign-in';
import { Applications } from '../applications/applications.js';
import type { DelegatedResource, Identity } from '../claims/identity.js';
import { userClaimsOf, type ClaimContext, type TokenVersion } from '../claims/jwt-claims.js';
import type { AccessToken } from './application-tokens.js';
import type { ClientProof } from './clients.js';
import { Jwts, setLifetime } from './jwts.js';
import { scopeClaimOf } from './scopes.js';

const HINT_PURPOSE = 'login-hint';
const HINT_PREFIX = 'O.';

/** What the tokens of one answer have in common. */
export interface Issuance {
  readonly snapshot: Snapshot;
  readonly authorization: Authorization;
  readonly ipAddress: string | undefined;
  readonly isInUrl?: boolean;
  /** Only test mode chooses one. A negative one ended that long ago. */
  readonly lifetimeSeconds?: number;
}

export interface IdTokenOptions {
  readonly version: TokenVersion;
  readonly nonce?: string;
  readonly optionalClaims?: readonly string[];
  /** What comes beside the ID token in the same redirect, which it vouches for. */
  readonly code?: string;
  readonly accessToken?: string;
}

function halfHash(value: string | undefined): string | undefined {
  return value && hash('sha256', value, 'buffer').toString('base64url', 0, 16);
}

/** Renders identities as JWTs. */
@Injectable()
export class UserTokens {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly jwts: Jwts,
    private readonly applications: Applications,
    private readonly authorizations: Authorizations,
    private readonly keyring: Keyring,
  ) {}

  idToken(issuance: Issuance, identity: Identity, options: IdTokenOptions): Promise<string> {
    const { version, nonce, optionalClaims, code, accessToken } = options;
    const claims = this.jwts.envelope(identity.tenantId, identity.appId, version);
    Object.assign(claims, this.claimsOf(issuance, identity, 'idToken', version, optionalClaims));
    if (identity.isMultiFactor) claims.acr = MULTI_FACTOR_METHOD;
    Object.assign(claims, { nonce, c_hash: halfHash(code), at_hash: halfHash(accessToken) });
    setLifetime(claims, issuance.lifetimeSeconds);
    return this.jwts.sign(issuance.snapshot, claims);
  }

  /** `name` is the resource as the client spelled it. */
  async accessToken(
    issuance: Issuance,
    resource: DelegatedResource,
    name: string | undefined,
    proof: ClientProof,
  ): Promise<AccessToken> {
    const { snapshot, authorization } = issuance;
    const { identity } = resource;
    const version = identity.jwtSettings.requestedAccessTokenVersion;
    const claims = this.jwts.accessEnvelope({
      tenantId: identity.tenantId,
      resourceAppId: identity.appId,
      audience: this.applications.resourceNamed(name || GRAPH_APP_ID).audience,
      version,
      clientAppId: authorization.clientAppId,
      proof,
    });
    Object.assign(claims, this.claimsOf(issuance, identity, 'accessToken', version ?? 1));
    if (version !== 2) claims.acr = '1';
    claims.scp = scopeClaimOf(resource).join(' ');
    claims[AUTHORIZATION_CLAIM] = this.authorizations.seal(authorization);
    setLifetime(claims, issuance.lifetimeSeconds);
    return {
      jwt: await this.jwts.sign(snapshot, claims),
      notBefore: claims.nbf,
      expiresOn: claims.exp,
    };
  }

  /** The user that a `login_hint` claim stands for. It is absent for a name or any other text. */
  userIdInHint(hint: string): string | undefined {
    if (!hint.startsWith(HINT_PREFIX)) return undefined;
    return this.keyring.unpack<string>(HINT_PURPOSE, hint.slice(HINT_PREFIX.length));
  }

  private claimsOf(
    { authorization, ipAddress, isInUrl }: Issuance,
    identity: Identity,
    kind: ClaimContext['kind'],
    version: TokenVersion,
    requested?: readonly string[],
  ): object {
    return userClaimsOf(identity, {
      kind,
      version,
      signInScopes: authorization.signInScopes,
      requested,
      isInUrl,
      ipAddress,
      directoryUrl: this.settings.directoryUrl,
      loginHint: () => HINT_PREFIX + this.keyring.pack(HINT_PURPOSE, identity.userId),
    });
  }
}
