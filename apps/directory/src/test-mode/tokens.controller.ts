import { Controller, Param, Post } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyReply } from 'fastify';
import { FIRST_CLIENT } from '#client';
import { fold, invalid, isGuid, Refusal, uniqueName, type Tenant, type User } from '#domain';
import { OperatorTokens, unavailable } from '#platform';
import { TokenResponse } from '#schema';
import type { ConsentWanted } from '#sign-in';
import { DirectoryStore } from '#storage';
import { operatorIn } from '../core/callers/caller.js';
import { CLOCK_SKEW_SECONDS } from '../core/callers/token-verifier.js';
import { StateReader } from '../core/state/state-reader.js';
import { TenantFinder } from '../core/state/tenant-finder.js';
import { OperatorEndpoint } from '../operator/http/json-endpoint.js';
import { JsonBody, Reply } from '../operator/http/parameters.js';
import { GiveConsent } from '../resources/permission-grants/consent.commands.js';
import { DueEvents } from './due-events.js';
import { StsClient, type TestTokenForm } from './sts-client.js';
import { TestTokenDto } from './token.dto.js';

/** A consent can take on another tenant's API, which may then turn out to need one more. */
const MOST_CONSENTS = 2;

/** Graph forgives a few seconds, and must refuse every token that is asked for as expired. */
function lifetimeOf(expiresIn: number): number {
  return expiresIn < 0 ? Math.min(expiresIn, -CLOCK_SKEW_SECONDS) : expiresIn;
}

@Controller('ops/v1/test/tenants/:tenant')
export class TokensController {
  constructor(
    private readonly tenants: TenantFinder,
    private readonly store: DirectoryStore,
    private readonly commands: CommandBus,
    private readonly due: DueEvents,
    private readonly sts: StsClient,
    private readonly operators: OperatorTokens,
  ) {}

  @Post('tokens')
  @OperatorEndpoint({
    summary: "Answer as the token endpoint would after a user's sign-in and consent",
    response: TokenResponse,
  })
  async issue(
    @Reply() reply: FastifyReply,
    @Param('tenant') name: string,
    @JsonBody() { user: userName, scope, clientId, expiresIn }: TestTokenDto,
  ): Promise<TokenResponse> {
    const tenant = await this.tenants.require(name);
    const { id: userId, sessionStamp } = await this.userOf(tenant, userName);
    const clientAppId = clientId ?? (await this.firstClientOf(tenant));
    const form: TestTokenForm = { client_id: clientAppId, user_id: userId, scope };
    if (expiresIn !== undefined) form.expires_in = String(lifetimeOf(expiresIn));
    // Tests that name no client share one, and must not get each other's scopes.
    if (!clientId) form.only_asked = 'true';

    const caller = operatorIn(tenant.id, await this.operators.requireOperator(reply.request));
    const origin = { caller, correlationId: reply.request.id };
    for (let consents = 0; ; consents++) {
      await this.due.applied(tenant.id);
      const { status, body } = await this.sts.ask(tenant.id, form);
      if (!('consent' in body)) {
        void reply.status(status);
        return body as TokenResponse;
      }
      if (consents === MOST_CONSENTS) {
        throw unavailable('The consent is stored, but SYNC has not applied it yet.');
      }
      const consent = { clientAppId, forAllUsers: false, items: (body as ConsentWanted).consent };
      const input = { userId, sessionStamp, consent, isByOperator: true };
      await this.commands.execute(new GiveConsent(origin, input));
    }
  }

  private async userOf({ id, domain }: Tenant, name: string): Promise<User> {
    const state = new StateReader(this.store, id);
    const fullName = name.includes('@') ? name : `${name}@${domain}`;
    const user =
      (isGuid(name) && (await state.find(fold(name), 'user'))) ||
      (await state.findByName(uniqueName.upn(fullName), 'user'));
    if (!user) throw new Refusal('notFound', `${domain} has no user '${name}'.`);
    return user;
  }

  private async firstClientOf({ id }: Tenant): Promise<string> {
    const filter = { kind: 'eq', property: 'displayName', value: FIRST_CLIENT } as const;
    const { objects } = await this.store.query(id, {
      types: ['servicePrincipal'],
      filter,
      limit: 1,
    });
    if (objects[0]?.objectType === 'servicePrincipal') return objects[0].appId;
    throw invalid(`The tenant no longer has its "${FIRST_CLIENT}", so give a clientId.`);
  }
}
