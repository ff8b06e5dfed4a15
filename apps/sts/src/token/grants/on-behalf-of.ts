import { Injectable } from '@nestjs/common';
import { namesNoTenant } from '../../applications/endpoints.js';
import { checkPresence } from '../client-kinds.js';
import { Clients } from '../clients.js';
import { OAuthError, requiredField } from '../oauth-error.js';
import { PresentedTokens } from '../presented-tokens.js';
import { requiredPermissionsIn } from '../scopes.js';
import type { IssuedTokens } from '../token-response.js';
import { delegationOf, UserAccess } from '../user-access.js';
import type { OAuthGrant, TokenRequest } from './grant.js';

function notAUsersToken(): OAuthError {
  const message = "The assertion must be a user's access token of this tenant that is still valid.";
  return new OAuthError('badUserToken', message);
}

/** An API exchanges the token that it was called with for one to call another API as the same user. */
@Injectable()
export class OnBehalfOfGrant implements OAuthGrant {
  readonly name = 'on_behalf_of';
  readonly types = ['urn:ietf:params:oauth:grant-type:jwt-bearer'] as const;

  constructor(
    private readonly clients: Clients,
    private readonly presented: PresentedTokens,
    private readonly access: UserAccess,
  ) {}

  async redeem(call: TokenRequest): Promise<IssuedTokens> {
    const { request, tenant, version, snapshot } = call;
    if (requiredField(request.body, 'requested_token_use') !== 'on_behalf_of') {
      throw new OAuthError('malformed', 'requested_token_use must be on_behalf_of.');
    }
    const asked = requiredPermissionsIn(request.body, version);
    const token = await this.presented.activeAccessToken(
      snapshot,
      requiredField(request.body, 'assertion'),
    );
    const tenantName = namesNoTenant(tenant) ? token?.claims.tid : tenant;
    if (tenantName === undefined) throw notAUsersToken();
    const client = await this.clients.authenticate(call, tenantName);
    checkPresence('web', client);
    if (!token?.user || token.claims.tid !== client.app.tenant.id) throw notAUsersToken();
    if (token.resource.principal.id !== client.app.principal.id) {
      throw new OAuthError(
        'otherAudience',
        "The assertion's audience must be the client that presents it.",
      );
    }
    const { authentication } = delegationOf(token.user.identity);
    const allowed = await this.access.require(call, client, {
      authentication,
      earlier: asked,
      asked,
      channel: authentication.origin?.channel,
    });
    return this.access.begin(allowed, 'web');
  }
}
