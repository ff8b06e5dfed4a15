import { Controller, Post, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { PASSWORD_RESET_PATH } from '#domain';
import { ResetByMailResponse } from '#schema';
import { Passwords } from '#secrets';
import { SyncWaiter } from '../../core/sync/sync-waiter.js';
import { ResetOwnPassword } from '../../resources/users/reset-password.command.js';
import { JsonEndpoint } from '../http/json-endpoint.js';
import { ownChange, SYNC_WAIT_MS } from '../http/login-calls.js';
import { TokenSubject, type LoginSubject } from '../http/login-token.guard.js';
import { JsonBody } from '../http/parameters.js';
import { PasswordResetDto } from './password-reset.dto.js';

/** Login calls this once a user has shown a link from their mail, and any second factor. */
@Controller()
export class PasswordResetController {
  constructor(
    private readonly passwords: Passwords,
    private readonly commands: CommandBus,
    private readonly waiter: SyncWaiter,
  ) {}

  @Post(PASSWORD_RESET_PATH)
  @JsonEndpoint({
    access: 'login',
    summary: 'Store the password that a user chose in place of a forgotten one',
    response: ResetByMailResponse,
  })
  async reset(
    @Req() request: FastifyRequest,
    @TokenSubject() { tenantId, userId, sessionStamp }: LoginSubject,
    @JsonBody() { password, addresses, knownIds }: PasswordResetDto,
  ): Promise<ResetByMailResponse> {
    const sealedPasswordHash = await this.passwords.hash(password, { tenantId, userId });
    const origin = ownChange(request, tenantId, userId);
    const input = { userId, sessionStamp, addresses, knownIds, sealedPasswordHash };
    const { spans } = await this.commands.execute(new ResetOwnPassword(origin, input));
    return { isApplied: await this.waiter.applied(spans, SYNC_WAIT_MS) };
  }
}
