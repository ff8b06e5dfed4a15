import { Inject, Injectable } from '@nestjs/common';
import { Clock, invalid } from '#domain';
import {
  ApiError,
  BODY_LIMIT,
  errorBody,
  Logger,
  SETTINGS,
  toApiError,
  tooLarge,
  type RequestIds,
  type Settings,
} from '#platform';
import type { BatchResponse } from '#schema';
import type { Caller } from '../core/callers/caller.js';
import type { Span } from '../core/commits/unit-of-work.js';
import { preferredWait, SyncWaiter } from '../core/sync/sync-waiter.js';
import { pointOf } from './as-of.js';
import { bodyOf, bytesOf, readBatch, relativeUrlOf, type Part } from './batch-request.js';
import type { GraphRequest } from './call.js';
import { Dispatcher, type GraphResponse } from './dispatcher.js';
import { inGraphTerms } from './refusals.js';

export const BATCH_LIMIT = 4 * BODY_LIMIT;

export interface BatchContext {
  /**
   * This is called again for each part, so a permission that one part removes is gone for the next.
   */
  readonly authenticate: () => Promise<Caller>;
  readonly version: GraphRequest['version'];
  readonly headers: GraphRequest['headers'];
  readonly bodyBytes: number;
  readonly budget: GraphRequest['budget'];
  readonly ids: RequestIds;
}

@Injectable()
export class Batch {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly dispatcher: Dispatcher,
    private readonly waiter: SyncWaiter,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** `Prefer: wait` on the batch itself waits once, at the end, for all of its writes. */
  async run(body: unknown, context: BatchContext): Promise<GraphResponse> {
    if (pointOf(context) !== undefined) {
      throw invalid("Give Tenantry-As-Of in the headers of each of a batch's requests.");
    }
    const wait = preferredWait(context.headers.prefer);
    const latestFirst: Span[] = [];
    const failed = new Set<string>();
    const responses = [];
    for (const part of readBatch(body)) {
      const blocked = part.dependsOn.some((id) => failed.has(id.toLowerCase()));
      const { written = [], ...answer } = blocked
        ? this.refuse(
            new ApiError(424, 'FailedDependency', 'A request that this one depends on failed.'),
            context,
          )
        : await this.answer(part, context);
      if (answer.status >= 400) failed.add(part.id.toLowerCase());
      latestFirst.unshift(...written);
      responses.push({ id: part.id, ...answer, headers: this.capitalisedHeaders(answer) });
    }
    const waiting = { bodyBytes: context.bodyBytes, isAbandoned: context.budget.isAbandoned };
    const headers = await this.waiter.headersFor(latestFirst, wait, waiting);
    return { status: 200, headers, body: { responses } satisfies BatchResponse };
  }

  /** A read's answer may be refused for want of room. A write has happened, so its answer stands. */
  private async answer(part: Part, context: BatchContext): Promise<GraphResponse> {
    try {
      const sent = await this.send(part, context);
      const { body } = sent;
      const response = Buffer.isBuffer(body) ? { ...sent, body: body.toString('base64') } : sent;
      const refusal = context.budget.keep(response.body);
      return refusal && !response.written ? this.refuse(refusal, context) : response;
    } catch (error) {
      return this.refuse(error, context);
    }
  }

  private async send(part: Part, context: BatchContext): Promise<GraphResponse> {
    const given = Object.entries(part.headers ?? {});
    const headers = Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), value]));
    const { authorization = context.headers.authorization } = headers;
    if ('tenantry-tenant' in headers || authorization !== context.headers.authorization) {
      throw invalid(
        "A request in a batch has the batch's caller and tenant, and cannot name others.",
      );
    }
    const ownHosts = [new URL(this.settings.directoryUrl).host, String(context.headers.host)];
    const url = relativeUrlOf(part, ownHosts);
    if (Buffer.byteLength(JSON.stringify(part.body ?? null)) > BODY_LIMIT)
      throw tooLarge(BODY_LIMIT);
    return this.dispatcher.dispatch(await context.authenticate(), {
      method: part.method,
      version: context.version,
      url,
      headers,
      body: () => bodyOf(part),
      bytes: () => bytesOf(part),
      bodyBytes: context.bodyBytes,
      correlationId: context.ids['request-id'],
      budget: context.budget,
      authenticate: context.authenticate,
    });
  }

  private refuse(err: unknown, { ids }: BatchContext): GraphResponse {
    const refusal = toApiError(inGraphTerms(err));
    if (refusal.status === 500)
      this.logger.error({ correlationId: ids['request-id'], err }, 'request failed');
    const body = errorBody(refusal, ids, this.clock.now());
    return { status: refusal.status, headers: refusal.headers, body };
  }

  /**
   * In a batch, headers are JSON properties, which clients look up by exact name: `Retry-After`.
   */
  private capitalisedHeaders({ headers, body }: GraphResponse): Record<string, string> {
    const all = { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers };
    const capitalised = (name: string): string =>
      name.replace(/\b[a-z]/g, (first) => first.toUpperCase());
    return Object.fromEntries(
      Object.entries(all).map(([name, value]) => [capitalised(name), value]),
    );
  }
}
