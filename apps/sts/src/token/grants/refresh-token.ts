import { Injectable } from '@nestjs/common';
import { channelOfPlatform, type SignInChannel } from '#domain';
import type { Authentication } from '#sign-in';
import { isOfKind, type ClientKind } from '../client-kinds.js';
import { Clients } from '../clients.js';
import { requiredField } from '../oauth-error.js';
import { stillStands } from '../refresh-rules.js';
import { RefreshTokens, revoked } from '../refresh-tokens.js';
import { permissionsIn } from '../scopes.js';
import type { IssuedTokens } from '../token-response.js';
import { authorizationOf, UserAccess } from '../user-access.js';
import type { OAuthGrant, TokenRequest } from './grant.js';

/** Where a token does not say how its sign-in began, its kind and its session show it. */
function channelOf({ origin, sid }: Authentication, kind: ClientKind): SignInChannel {
  if (origin?.channel) return origin.channel;
  if (sid === undefined) return 'password';
  return kind === 'fallback' ? 'device' : channelOfPlatform(kind);
}

@Injectable()
export class RefreshTokenGrant implements OAuthGrant {
  readonly name = 'refresh_token';
  readonly types = ['refresh_token'] as const;

  constructor(
    private readonly clients: Clients,
    private readonly refreshTokens: RefreshTokens,
    private readonly access: UserAccess,
  ) {}

  async redeem(call: TokenRequest): Promise<IssuedTokens> {
    const { body } = call.request;
    const opened = this.refreshTokens.open(requiredField(body, 'refresh_token'));
    const { client, held: token } = await this.clients.authenticateHolder(
      call,
      opened,
      'refresh token',
      (_app, { kind }) => kind,
    );
    const family = await this.refreshTokens.require(token);
    const { details } = family;
    if (!isOfKind(client.app, token.kind)) throw revoked();
    const allowed = await this.access.require(call, client, {
      authentication: details.authorization,
      earlier: details.authorization,
      asked: permissionsIn(body, call.version),
      usual: details.wanted,
      channel: channelOf(details.authorization, token.kind),
      isRenewal: true,
    });
    if (!stillStands(details, allowed.delegation)) throw revoked();
    const { identity, permissions } = allowed;
    const authorization = authorizationOf(family.id, identity, permissions, token.kind === 'web');
    return this.access.issue(
      allowed,
      authorization,
      details,
      this.refreshTokens.renew(token, family),
    );
  }
}
