import { Controller, Post, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { CONSENT_PATH, permissionsOfRoleTemplates } from '#domain';
import { unavailable } from '#platform';
import { schema } from '#schema';
import { DirectoryStore, SyncStore } from '#storage';
import type { Caller } from '../../core/callers/caller.js';
import { directoryRolesOf } from '../../core/callers/privileges.js';
import { StateReader } from '../../core/state/state-reader.js';
import { SyncWaiter } from '../../core/sync/sync-waiter.js';
import { GiveConsent } from '../../resources/permission-grants/consent.commands.js';
import { JsonEndpoint } from '../http/json-endpoint.js';
import { SYNC_WAIT_MS } from '../http/login-calls.js';
import { TokenSubject, type LoginSubject } from '../http/login-token.guard.js';
import { JsonBody } from '../http/parameters.js';
import { ConsentDto } from './consent.dto.js';
import { isProjected } from './projected-consent.js';

/** Login has no access to the log, so it calls this when a user has accepted the consent page. */
@Controller()
export class ConsentController {
  constructor(
    private readonly commands: CommandBus,
    private readonly directory: DirectoryStore,
    private readonly sync: SyncStore,
    private readonly waiter: SyncWaiter,
  ) {}

  @Post(CONSENT_PATH)
  @JsonEndpoint({
    access: 'login',
    summary: 'Store the consent that a user gave to an application',
    response: schema.anyObject,
  })
  async give(
    @Req() request: FastifyRequest,
    @TokenSubject() { tenantId, userId, sessionStamp }: LoginSubject,
    @JsonBody() consent: ConsentDto,
  ): Promise<object> {
    const roles = await directoryRolesOf(new StateReader(this.directory, tenantId), userId);
    const permissions = permissionsOfRoleTemplates(roles);
    const caller: Caller = { kind: 'user', tenantId, actor: userId, permissions };
    const { result } = await this.commands.execute(
      new GiveConsent({ caller, correlationId: request.id }, { userId, sessionStamp, consent }),
    );
    const isApplied = (): Promise<boolean> => isProjected(this.sync, tenantId, result);
    const isAbandoned = (): boolean => request.place?.ended ?? false;
    if (await this.waiter.until(tenantId, SYNC_WAIT_MS, isApplied, isAbandoned)) return {};
    throw unavailable('The consent is stored, but SYNC has not applied it yet.');
  }
}
