import { Controller, Post, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { OWN_METHODS_PATH } from '#domain';
import { unavailable } from '#platform';
import { schema } from '#schema';
import { SyncWaiter } from '../../core/sync/sync-waiter.js';
import { ChangeOwnMethods } from '../../resources/authentication-methods/own-method.commands.js';
import { JsonEndpoint } from '../http/json-endpoint.js';
import { ownChange, SYNC_WAIT_MS } from '../http/login-calls.js';
import { TokenSubject, type LoginSubject } from '../http/login-token.guard.js';
import { JsonBody } from '../http/parameters.js';
import { OwnMethodsDto } from './own-methods.dto.js';

/** Login has no access to the log, so it calls this when a user's methods are to change. */
@Controller()
export class OwnMethodsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly waiter: SyncWaiter,
  ) {}

  @Post(OWN_METHODS_PATH)
  @JsonEndpoint({
    access: 'login',
    summary: "Add, remove or use up one of a user's own sign-in methods",
    response: schema.anyObject,
  })
  async change(
    @Req() request: FastifyRequest,
    @TokenSubject() { tenantId, userId, sessionStamp }: LoginSubject,
    @JsonBody() change: OwnMethodsDto,
  ): Promise<object> {
    const origin = ownChange(request, tenantId, userId);
    const input = { userId, sessionStamp, change };
    const { spans } = await this.commands.execute(new ChangeOwnMethods(origin, input));
    // The log refuses a second use of a code, so that need not wait for SYNC.
    if (change.spentDigest || (await this.waiter.applied(spans, SYNC_WAIT_MS))) return {};
    throw unavailable('The change is stored, but SYNC has not applied it yet.');
  }
}
