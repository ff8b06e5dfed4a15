import { Injectable } from '@nestjs/common';
import { channelOfPlatform, Clock, withPath, type Platform } from '#domain';
import { hashSecret } from '#secrets';
import { field, Sessions } from '#sign-in';
import { platformOf } from '../../applications/platforms.js';
import { Clients, type Client } from '../clients.js';
import { Codes, type Code } from '../codes.js';
import { OAuthError, requiredField } from '../oauth-error.js';
import { OneTimeUses } from '../one-time-uses.js';
import { checkVerifier } from '../pkce.js';
import { RefreshTokens, revoked } from '../refresh-tokens.js';
import { permissionsIn } from '../scopes.js';
import type { IssuedTokens } from '../token-response.js';
import { UserAccess, type Allowed } from '../user-access.js';
import type { OAuthGrant, TokenRequest } from './grant.js';

/** Shows that the caller is the program that asked for the code, and returns its platform. */
function checkHolder(code: Code, client: Client, form: unknown): Platform {
  const platform = platformOf(client.app, code.redirectUri);
  if (!platform)
    throw new OAuthError('badGrant', "The code's redirect URI is no longer registered.");
  if (withPath(field(form, 'redirect_uri') ?? '') !== withPath(code.redirectUri)) {
    throw new OAuthError(
      'otherRedirectUri',
      'redirect_uri must be the one that the code was sent to.',
    );
  }
  // The URI may have moved to a public platform since the code was issued.
  if (platform !== 'web' && code.challenge === undefined) {
    throw new OAuthError('wrongVerifier', "A public client's code must have a code_challenge.");
  }
  checkVerifier(code.challenge, field(form, 'code_verifier'));
  return platform;
}

@Injectable()
export class AuthorizationCodeGrant implements OAuthGrant {
  readonly name = 'authorization_code';
  readonly types = ['authorization_code'] as const;

  constructor(
    private readonly clients: Clients,
    private readonly codes: Codes,
    private readonly uses: OneTimeUses,
    private readonly sessions: Sessions,
    private readonly access: UserAccess,
    private readonly refreshTokens: RefreshTokens,
    private readonly clock: Clock,
  ) {}

  async redeem(call: TokenRequest): Promise<IssuedTokens> {
    const { body } = call.request;
    const opened = this.codes.open(requiredField(body, 'code'));
    const { client, held: code } = await this.clients.authenticateHolder(
      call,
      opened,
      'code',
      (app, { redirectUri }) => platformOf(app, redirectUri),
    );
    const platform = checkHolder(code, client, body);
    if (this.clock.now() >= code.expiresAt) {
      throw new OAuthError('expiredCode', 'The code has expired. It lasts ten minutes.');
    }
    const id = hashSecret(code.secret);
    const allowed = await this.decide(call, client, code, platform).catch(
      async (error: unknown) => {
        if (await this.uses.isTaken(id)) return undefined;
        throw error;
      },
    );
    if (allowed && (await this.uses.take(id, code.expiresAt))) {
      return this.access.begin(allowed, platform, code, code.secret);
    }
    // One of the two callers has stolen the code, and it may have been the first.
    await this.refreshTokens.revoke(id);
    throw new OAuthError(
      'usedCode',
      'The code has been redeemed already, and its tokens are revoked.',
    );
  }

  private async decide(
    call: TokenRequest,
    client: Client,
    code: Code,
    platform: Platform,
  ): Promise<Allowed> {
    const { tenantId, userId, sid = '', permissions: earlier } = code;
    if (!(await this.sessions.exists({ tenantId, userId, sid }))) throw revoked();
    const asked = permissionsIn(call.request.body, call.version);
    const channel = channelOfPlatform(platform);
    return this.access.require(call, client, { authentication: code, earlier, asked, channel });
  }
}
