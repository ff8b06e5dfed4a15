import { Injectable } from '@nestjs/common';
import type { Caller } from '../core/callers/caller.js';
import type { Span } from '../core/commits/unit-of-work.js';
import { WriteRate } from '../core/commits/write-rate.js';
import { preferredWait, SyncWaiter } from '../core/sync/sync-waiter.js';
import { requireAsOfAllowed } from './as-of.js';
import { Call, type GraphRequest } from './call.js';
import { GraphApi } from './graph-api.js';
import { readQueryOptions, splitUrl } from './query-options.js';
import { ReadLimiter } from './read-limiter.js';
import { RefusedWrites } from './refused-writes.js';
import { isWrite, type GraphRoute } from './route.js';
import { Router } from './router.js';
import { GraphServices } from './services.js';
import { relationshipOf, withMeResolved } from './signed-in-user.js';
import { Simulator } from './simulator.js';

export interface GraphResponse {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: object | string;
  /** The log positions that the request wrote, which a batch may wait for SYNC to apply. */
  readonly written?: readonly Span[];
}

/** Takes one request through the same steps, whether it came alone or in a batch. */
@Injectable()
export class Dispatcher {
  private readonly router: Router;

  constructor(
    private readonly api: GraphApi,
    private readonly services: GraphServices,
    private readonly writeRate: WriteRate,
    private readonly reads: ReadLimiter,
    private readonly waiter: SyncWaiter,
    private readonly simulator: Simulator,
    private readonly refused: RefusedWrites,
  ) {
    this.router = new Router(api.routes);
  }

  async dispatch(
    caller: Caller,
    request: GraphRequest,
    onMatch?: (route: GraphRoute) => void,
  ): Promise<GraphResponse> {
    const [path, query] = splitUrl(request.url);
    const { route, keys } = this.router.match(request.method, withMeResolved(path, caller));
    onMatch?.(route);
    const call = new Call(
      this.services,
      this.api.resources,
      caller,
      request,
      keys,
      readQueryOptions(query, route.options),
    );
    const writes = isWrite(route);
    try {
      return await this.answer(call, route, writes);
    } catch (error) {
      const { correlationId } = request;
      const attempt = { caller, correlationId, route, state: call.state, key: keys.id?.value };
      if (writes) await this.refused.note(attempt, error);
      throw error;
    }
  }

  private async answer(call: Call, route: GraphRoute, writes: boolean): Promise<GraphResponse> {
    const { caller, request } = call;
    if (caller.delegation) call.relationship = await relationshipOf(call, route);
    call.demand(route.permissions, route.forUsers);
    requireAsOfAllowed(call, route);
    if (caller.simulated) await this.simulator.admit(call, route, caller.simulated);
    const wait = writes ? preferredWait(request.headers.prefer) : undefined;
    if (writes) this.writeRate.admit(caller.tenantId);

    const body = await (writes ? route.handle(call) : this.reads.run(route, call));
    const { written } = call;
    const waiting = { bodyBytes: request.bodyBytes, isAbandoned: call.budget.isAbandoned };
    const synced = await this.waiter.headersFor(written, wait, waiting);
    const headers = { ...call.responseHeaders, ...synced };
    if (body === undefined) return { status: 204, headers, written };
    if (typeof body === 'number') {
      return {
        status: 200,
        headers: { ...headers, 'content-type': 'text/plain' },
        body: String(body),
      };
    }
    if (route.status === 202) return { status: 202, headers, body, written };
    return { status: route.status === 201 || headers.location ? 201 : 200, headers, body, written };
  }
}
