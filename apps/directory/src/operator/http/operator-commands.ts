import { Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { bearerTokenOf, OperatorTokens, unauthenticated } from '#platform';
import { operatorIn, type Caller } from '../../core/callers/caller.js';
import type { CommandType } from '../../core/commits/command.js';
import type { Committed } from '../../core/commits/commit-queue.js';
import { preferredWait, SyncWaiter } from '../../core/sync/sync-waiter.js';
import { TenantFinder } from '../../core/state/tenant-finder.js';

/** How long an operator's write waits for SYNC, unless it says `Prefer: wait=N`. */
const USUAL_WAIT_MS = 5_000;

/** Runs the operator API's commands, so that what they did works when the call returns. */
@Injectable()
export class OperatorCommands {
  constructor(
    private readonly commands: CommandBus,
    private readonly tenants: TenantFinder,
    private readonly waiter: SyncWaiter,
    private readonly operators: OperatorTokens,
  ) {}

  /** In the tenant that the route's `:tenant` names. */
  async inTenant<Input, Result>(
    reply: FastifyReply,
    Command: CommandType<Input, Result>,
    input: NoInfer<Input>,
  ): Promise<Result> {
    const { tenant } = (reply.request as FastifyRequest<{ Params: { tenant: string } }>).params;
    return this.inLog(reply, (await this.tenants.require(tenant)).id, Command, input);
  }

  async inLog<Input, Result>(
    reply: FastifyReply,
    log: string,
    Command: CommandType<Input, Result>,
    input: NoInfer<Input>,
  ): Promise<Result> {
    const correlationId = reply.request.id;
    const authenticate = async (): Promise<Caller> => {
      const actor = await this.operators.actorOf(bearerTokenOf(reply.request));
      if (!actor) throw unauthenticated('The operator token has been revoked.');
      return operatorIn(log, actor);
    };
    return this.write(reply, (actor) => {
      const origin = { caller: operatorIn(log, actor), correlationId, authenticate };
      return this.commands.execute(new Command(origin, input));
    });
  }

  /** Also for a write that is not a command. `actor` says which operator's token the request has. */
  async write<Result>(
    reply: FastifyReply,
    run: (actor: string) => Promise<Committed<Result>>,
  ): Promise<Result> {
    const waitMs = preferredWait(reply.request.headers.prefer) ?? USUAL_WAIT_MS;
    const { result, spans } = await run(await this.operators.requireOperator(reply.request));
    const isAbandoned = (): boolean => reply.request.place?.ended ?? false;
    void reply.headers(await this.waiter.headersFor(spans, waitMs, { isAbandoned }));
    return result;
  }
}
