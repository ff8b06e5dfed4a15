import { Controller, Post, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { FIRST_SIGN_IN_PATH } from '#domain';
import { unavailable } from '#platform';
import { schema } from '#schema';
import { systemIn } from '../../core/callers/caller.js';
import { SyncWaiter } from '../../core/sync/sync-waiter.js';
import { CreateAtFirstSignIn } from '../../resources/users/first-sign-in.commands.js';
import { JsonEndpoint } from '../http/json-endpoint.js';
import { SYNC_WAIT_MS } from '../http/login-calls.js';
import { TokenSubject, type LoginSubject } from '../http/login-token.guard.js';
import { JsonBody } from '../http/parameters.js';
import { FirstSignInDto } from './first-sign-in.dto.js';

/** Login has no access to the log, so it calls this for a new user whom a provider has signed in. */
@Controller()
export class FirstSignInController {
  constructor(
    private readonly commands: CommandBus,
    private readonly waiter: SyncWaiter,
  ) {}

  @Post(FIRST_SIGN_IN_PATH)
  @JsonEndpoint({
    access: 'login',
    summary: "Create a user who has signed in at their domain's own provider",
    response: schema.anyObject,
  })
  async create(
    @Req() request: FastifyRequest,
    // There is no user yet, so the token's subject is the federation.
    @TokenSubject() { tenantId, userId: federationId }: LoginSubject,
    @JsonBody() user: FirstSignInDto,
  ): Promise<object> {
    const origin = { caller: systemIn(tenantId), correlationId: request.id };
    const { spans } = await this.commands.execute(
      new CreateAtFirstSignIn(origin, { ...user, federationId }),
    );
    if (await this.waiter.applied(spans, SYNC_WAIT_MS)) return {};
    throw unavailable('The user is stored, but SYNC has not applied that yet.');
  }
}
