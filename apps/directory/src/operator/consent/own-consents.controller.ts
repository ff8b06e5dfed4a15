import { Controller, Post, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { OWN_CONSENTS_PATH, WITHDRAWAL_PATH } from '#domain';
import { unavailable } from '#platform';
import { OwnConsentsResponse, WithdrawalResponse } from '#schema';
import { DirectoryStore } from '#storage';
import { StateReader } from '../../core/state/state-reader.js';
import { SyncWaiter } from '../../core/sync/sync-waiter.js';
import { ownGrantIds, WithdrawConsent } from '../../resources/permission-grants/own-grants.js';
import { JsonEndpoint } from '../http/json-endpoint.js';
import { ownChange, SYNC_WAIT_MS } from '../http/login-calls.js';
import { TokenSubject, type LoginSubject } from '../http/login-token.guard.js';
import { JsonBody } from '../http/parameters.js';
import { WithdrawalDto } from './withdrawal.dto.js';

/** A list waits only long enough not to report a write that is just on its way. */
const LIST_WAIT_MS = 1_000;

/** Login calls these for the page on which users see and withdraw their own consents. */
@Controller()
export class OwnConsentsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly directory: DirectoryStore,
    private readonly waiter: SyncWaiter,
  ) {}

  @Post(OWN_CONSENTS_PATH)
  @JsonEndpoint({
    access: 'login',
    summary: 'List the consents that a user has given',
    response: OwnConsentsResponse,
  })
  async list(@TokenSubject() subject: LoginSubject): Promise<OwnConsentsResponse> {
    const ids = await ownGrantIds(new StateReader(this.directory, subject.tenantId), subject);
    const head = await this.directory.head(subject.tenantId);
    // An empty span at the head counts as applied once every revocation before it is.
    const spans = head ? [{ ...head, from: head.position + 1, to: head.position }] : [];
    return { ids, isSynced: await this.waiter.applied(spans, LIST_WAIT_MS) };
  }

  @Post(WITHDRAWAL_PATH)
  @JsonEndpoint({
    access: 'login',
    summary: "Withdraw a user's own consent to one application",
    response: WithdrawalResponse,
  })
  async withdraw(
    @Req() request: FastifyRequest,
    @TokenSubject() { tenantId, userId, sessionStamp }: LoginSubject,
    @JsonBody() { clientId }: WithdrawalDto,
  ): Promise<WithdrawalResponse> {
    const origin = ownChange(request, tenantId, userId);
    const input = { userId, sessionStamp, clientId };
    const { result, spans } = await this.commands.execute(new WithdrawConsent(origin, input));
    if (await this.waiter.applied(spans, SYNC_WAIT_MS)) return { withdrawn: result };
    throw unavailable('The consent is withdrawn, but SYNC has not applied that yet.');
  }
}
