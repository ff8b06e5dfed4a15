import { Inject, Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { forbidden, type Permission } from '#domain';
import { ApiError, inflated, inflatedSize, SETTINGS, type Settings } from '#platform';
import { SCIM_MEDIA_TYPE } from '#schema';
import { DirectoryStore } from '#storage';
import { allows } from '../../core/callers/caller.js';
import { WriteRate } from '../../core/commits/write-rate.js';
import { StateReader } from '../../core/state/state-reader.js';
import { preferredWait, SyncWaiter } from '../../core/sync/sync-waiter.js';
import { parseJson } from '../../graph/json-body.js';
import { ReadLimiter } from '../../graph/read-limiter.js';
import { RefusedWrites, type WriteRoute } from '../../graph/refused-writes.js';
import { RequestBudget } from '../../graph/request-budget.js';
import { ScimCall } from '../engine/scim-call.js';
import type { Values } from '../protocol/attribute.js';
import { messageOf } from '../protocol/values.js';
import { ScimAuthenticator } from './scim-authenticator.js';
import { inScimTerms } from './scim-error.filter.js';

type Handler = (call: ScimCall) => Promise<object | void> | object;

/** The caller needs one permission from each of the lists. */
type Needs = readonly (readonly Permission[])[];

function demand({ caller }: ScimCall, needs: Needs): void {
  if (!needs.every((anyOf) => allows(caller, anyOf))) throw forbidden();
}

function routeOf({ method, routeOptions: { url = '' } }: FastifyRequest): WriteRoute {
  const path = url.slice(1).replace(':id', '{id}');
  return { method: method as WriteRoute['method'], path, summary: `${method} ${path}` };
}

export function bodyOf(request: FastifyRequest): Values {
  const { body, headers, routeOptions } = request;
  const type = headers['content-type'] ?? '';
  if (body === undefined) return messageOf(body);
  if (!Buffer.isBuffer(body) || !/^application\/(scim\+)?json\s*(;|$)/i.test(type)) {
    const advice = `Send the body with Content-Type: ${SCIM_MEDIA_TYPE}.`;
    throw new ApiError(415, 'UnsupportedMediaType', advice);
  }
  return messageOf(parseJson(inflated(request, body, routeOptions.bodyLimit), type));
}

/** Takes each SCIM request through the steps and limits that Graph's dispatcher has. */
@Injectable()
export class ScimRequests {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly authenticator: ScimAuthenticator,
    private readonly commands: CommandBus,
    private readonly store: DirectoryStore,
    private readonly writeRate: WriteRate,
    private readonly reads: ReadLimiter,
    private readonly waiter: SyncWaiter,
    private readonly refused: RefusedWrites,
  ) {}

  async read(reply: FastifyReply, needs: Needs, handle: Handler): Promise<void> {
    const call = await this.admit(reply.request);
    demand(call, needs);
    const body = await this.limited(call, async () => handle(call));
    void reply.type(SCIM_MEDIA_TYPE).send(body);
  }

  async write(reply: FastifyReply, anyOf: readonly Permission[], handle: Handler): Promise<void> {
    const { request } = reply;
    const call = await this.admit(request);
    try {
      demand(call, [anyOf]);
      await this.answerWrite(reply, call, handle);
    } catch (error) {
      const { caller, state } = call;
      const { id: key } = request.params as { id?: string };
      const attempt = { caller, correlationId: request.id, route: routeOf(request), state, key };
      await this.refused.note(attempt, inScimTerms(error));
      throw error;
    }
  }

  private async answerWrite(reply: FastifyReply, call: ScimCall, handle: Handler): Promise<void> {
    const { request } = reply;
    const wait = preferredWait(request.headers.prefer);
    this.writeRate.admit(call.caller.tenantId);
    const body = await handle(call);
    const waiting = { bodyBytes: inflatedSize(request), isAbandoned: call.budget.isAbandoned };
    void reply.headers(await this.waiter.headersFor(call.written, wait, waiting));
    void (body ? reply.type(SCIM_MEDIA_TYPE).send(body) : reply.status(204).send());
  }

  /** Runs a read that may take much time or memory, in the tenant's turn. */
  limited<Result>(call: ScimCall, read: () => Promise<Result>): Promise<Result> {
    return this.reads.runLong(call.caller.tenantId, call.budget, read);
  }

  private async admit(request: FastifyRequest): Promise<ScimCall> {
    const caller = await this.authenticator.authenticate(request);
    const { tenantId } = caller;
    if (request.place) request.place.tenant = tenantId;
    request.admitBody();
    const [state, budget] = [
      new StateReader(this.store, tenantId),
      new RequestBudget(tenantId, request),
    ];
    const baseUrl = `${this.settings.directoryUrl}/scim/v2`;
    return new ScimCall(this.commands, caller, state, budget, baseUrl, request.id);
  }
}
