import { Injectable } from '@nestjs/common';
import { Clock, domainOf } from '#domain';
import {
  Accounts,
  federatedDomain,
  LONGEST_USER_NAME,
  provedUserOf,
  WRONG_PASSWORD,
  type Account,
  type Rejection,
} from '#sign-in';
import { isAnyTenant, namesNoTenant } from '../../applications/endpoints.js';
import { isOfKind, kindWithoutUri } from '../client-kinds.js';
import { Clients, type Client } from '../clients.js';
import { OAuthError, requiredField } from '../oauth-error.js';
import { requiredPermissionsIn } from '../scopes.js';
import type { IssuedTokens } from '../token-response.js';
import { UserAccess } from '../user-access.js';
import type { OAuthGrant, TokenRequest } from './grant.js';

function refused({ code, message }: Pick<Rejection, 'code' | 'message'>): OAuthError {
  return new OAuthError('userRefused', message, undefined, code);
}

const usernameIn = (form: unknown): string =>
  requiredField(form, 'username').trim().slice(0, LONGEST_USER_NAME);

/** Guesses here and on the sign-in form count towards the same limits. */
@Injectable()
export class PasswordGrant implements OAuthGrant {
  readonly name = 'password_grant';
  readonly types = ['password'] as const;

  constructor(
    private readonly clients: Clients,
    private readonly accounts: Accounts,
    private readonly access: UserAccess,
    private readonly clock: Clock,
  ) {}

  async redeem(call: TokenRequest): Promise<IssuedTokens> {
    const client = await this.clients.authenticate(call, await this.tenantOf(call));
    const kind = kindWithoutUri(client.app, client);
    if (!isOfKind(client.app, 'fallback')) {
      const message =
        'The password grant is off for this application. It needs isFallbackPublicClient.';
      throw new OAuthError('unsupportedGrant', message);
    }
    const asked = requiredPermissionsIn(call.request.body, call.version);
    const account = await this.check(call, client);
    const proofs = [{ method: 'password', at: this.clock.now() }] as const;
    const authentication = { proofs, ...provedUserOf(account) };
    const allowed = await this.access.require(call, client, {
      authentication,
      earlier: asked,
      asked,
      channel: 'password',
      isUserAtCaller: true,
    });
    return this.access.begin(allowed, kind);
  }

  private async tenantOf({ request, tenant, snapshot }: TokenRequest): Promise<string> {
    if (!namesNoTenant(tenant)) return tenant;
    if (isAnyTenant(tenant)) {
      const message =
        "The password grant does not work on 'common'. Use 'organizations' or a tenant.";
      throw new OAuthError('needsTenant', message);
    }
    const own = await snapshot.tenantOfDomain(domainOf(usernameIn(request.body)));
    if (!own) throw refused(WRONG_PASSWORD);
    return own.id;
  }

  private async check(
    { request, snapshot, attempt }: TokenRequest,
    { app }: Client,
  ): Promise<Account> {
    const [username, password] = [
      usernameIn(request.body),
      requiredField(request.body, 'password'),
    ];
    const domain = domainOf(username);
    // One tenant's client must not be a place to try another tenant's passwords.
    if ((await snapshot.tenantOfDomain(domain))?.id !== app.tenant.id)
      throw refused(WRONG_PASSWORD);
    if (await federatedDomain(app.tenant, domain)) {
      const message =
        'This user signs in at their own provider, which the password grant cannot do.';
      throw refused({ code: WRONG_PASSWORD.code, message });
    }
    const outcome = await this.accounts.check(snapshot, username, password, attempt);
    if ('code' in outcome) throw refused(outcome);
    if (!outcome.user.forceChangePasswordNextSignIn) return outcome;
    throw new OAuthError('passwordExpired', 'The user must choose a new password, in a browser.');
  }
}
