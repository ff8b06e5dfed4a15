import { Controller, Post, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { PASSWORD_CHANGE_PATH } from '#domain';
import { unavailable } from '#platform';
import { PasswordChangeResponse } from '#schema';
import { Passwords } from '#secrets';
import { SyncWaiter } from '../../core/sync/sync-waiter.js';
import { ChangeOwnPassword } from '../../resources/users/user.commands.js';
import { JsonEndpoint } from '../http/json-endpoint.js';
import { ownChange, SYNC_WAIT_MS } from '../http/login-calls.js';
import { TokenSubject, type LoginSubject } from '../http/login-token.guard.js';
import { JsonBody } from '../http/parameters.js';
import { PasswordChangeDto } from './password-change.dto.js';

/** Login has no access to the log, so it calls this when a user has chosen a new password. */
@Controller()
export class PasswordChangeController {
  constructor(
    private readonly passwords: Passwords,
    private readonly commands: CommandBus,
    private readonly waiter: SyncWaiter,
  ) {}

  @Post(PASSWORD_CHANGE_PATH)
  @JsonEndpoint({
    access: 'login',
    summary: 'Store the password that a user has chosen',
    response: PasswordChangeResponse,
  })
  async change(
    @Req() request: FastifyRequest,
    @TokenSubject() { tenantId, userId, sessionStamp }: LoginSubject,
    @JsonBody() { password }: PasswordChangeDto,
  ): Promise<PasswordChangeResponse> {
    const sealedPasswordHash = await this.passwords.hash(password, { tenantId, userId });
    const origin = ownChange(request, tenantId, userId);
    const input = { id: userId, sessionStamp, sealedPasswordHash };
    const { result, spans } = await this.commands.execute(new ChangeOwnPassword(origin, input));
    if (await this.waiter.applied(spans, SYNC_WAIT_MS)) return { sessionStamp: result };
    throw unavailable('The password is changed, but SYNC has not applied it yet.');
  }
}
