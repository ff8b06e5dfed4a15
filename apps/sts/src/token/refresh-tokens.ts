import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { hashSecret, Keyring } from '#secrets';
import { Authorizations, type Authorization, type RequestedResource } from '#sign-in';
import { RefreshTokenStore, type RefreshFamily } from '#storage';
import type { ClientKind } from './client-kinds.js';
import { OAuthError } from './oauth-error.js';
import { IDLE_MS, SPA_LIFETIME_MS, standingOf, type Basis } from './refresh-rules.js';

const PURPOSE = 'refresh-token';
/** A reusable token's 90 days are renewed at most this often, so most refreshes write nothing. */
const RENEWAL_MS = 3_600_000;
/** The waits before a family that is older than its token is read again. */
const CATCH_UP_MS = [100, 400, 1_500];

export interface FamilyDetails extends Basis {
  readonly authorization: Authorization;
  readonly kind: ClientKind;
  /** What a refresh with no `scope` is for. */
  readonly wanted: readonly RequestedResource[];
  readonly optionalClaims: readonly string[];
}

export type Family = RefreshFamily<FamilyDetails>;

/** What a refresh token holds, sealed. The store has only the hash of its secret. */
export interface RefreshToken {
  readonly secret: string;
  readonly generation: number;
  readonly tenantId: string;
  readonly clientAppId: string;
  readonly expiresAt: number;
  readonly kind: ClientKind;
}

export interface IssuedRefreshToken {
  readonly text: string;
  /** In seconds. Only a single-page application is told, since its tokens are not renewed. */
  readonly expiresIn?: number;
}

export function revoked(): OAuthError {
  return new OAuthError('revoked', 'The grant has been revoked. The user must sign in again.');
}

@Injectable()
export class RefreshTokens {
  constructor(
    private readonly store: RefreshTokenStore,
    private readonly authorizations: Authorizations,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** The authorization's id is the hash of `secret`. */
  async begin(secret: string, details: FamilyDetails): Promise<IssuedRefreshToken> {
    const { id, tenantId, userId, clientAppId: appId } = details.authorization;
    const renewedAt = this.clock.now();
    const expiresAt = renewedAt + (details.kind === 'spa' ? SPA_LIFETIME_MS : IDLE_MS);
    const family = { id, tenantId, userId, appId, generation: 0, renewedAt, expiresAt, details };
    await this.store.create(family);
    // A second use of the code may have revoked the family before it was stored.
    if (await this.authorizations.isRevoked(id)) await this.store.delete(id);
    return this.write(secret, family);
  }

  open(text: string): RefreshToken | undefined {
    return this.keyring.unpack<RefreshToken>(PURPOSE, text);
  }

  /** The token's family, if the token may be used now. It changes nothing. */
  async peek(token: RefreshToken): Promise<Family | undefined> {
    const family = await this.familyOf(token);
    return family && standingOf(token.generation, family, this.clock.now()) !== 'reused'
      ? family
      : undefined;
  }

  /** As `peek`, but it says why not. A token that was replaced has been copied, so its family ends. */
  async require(token: RefreshToken): Promise<Family> {
    const family = await this.familyOf(token);
    const now = this.clock.now();
    if (family && standingOf(token.generation, family, now) !== 'reused') return family;
    if (family) await this.revoke(family.id);
    if (family || now < token.expiresAt) throw revoked();
    throw token.kind === 'spa'
      ? new OAuthError(
          'expiredSpaToken',
          "A single-page application's refresh tokens end 24 hours after the sign-in.",
        )
      : new OAuthError(
          'idleRefreshToken',
          'The refresh token has expired, after 90 days without use.',
        );
  }

  /** The token to hand back. Every caller who brings the same one gets the same generation. */
  async renew(token: RefreshToken, family: Family): Promise<IssuedRefreshToken> {
    const { kind } = family.details;
    const now = this.clock.now();
    const isDue =
      kind === 'web'
        ? now >= family.renewedAt + RENEWAL_MS
        : token.generation === family.generation;
    if (!isDue) return this.write(token.secret, family);
    const next = {
      generation: family.generation + (kind === 'web' ? 0 : 1),
      renewedAt: now,
      expiresAt: kind === 'spa' ? family.expiresAt : now + IDLE_MS,
    };
    const isRenewed = await this.store.renew(family.id, family.generation, next);
    return this.write(token.secret, isRenewed ? { ...family, ...next } : await this.require(token));
  }

  /** Ends an authorization's refresh tokens, and its access tokens wherever Tenantry checks them. */
  async revoke(id: string): Promise<void> {
    await this.authorizations.revoke(id);
    await this.store.delete(id);
  }

  /** A new MongoDB primary can briefly answer from before a rotation, which would look like reuse. */
  private async familyOf({ secret, generation }: RefreshToken): Promise<Family | undefined> {
    const id = hashSecret(secret);
    for (const wait of CATCH_UP_MS) {
      const family = await this.store.get<FamilyDetails>(id);
      if (!family || family.generation >= generation) return family;
      await sleep(wait);
    }
    return this.store.get(id);
  }

  private write(secret: string, family: Family): IssuedRefreshToken {
    const { generation, tenantId, appId: clientAppId, expiresAt } = family;
    const { kind } = family.details;
    const token: RefreshToken = { secret, generation, tenantId, clientAppId, expiresAt, kind };
    const expiresIn = kind === 'spa' ? Math.ceil((expiresAt - this.clock.now()) / 1000) : undefined;
    return { text: this.keyring.pack(PURPOSE, token), expiresIn };
  }
}
