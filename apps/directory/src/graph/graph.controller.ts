import { All, Controller, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint, inflatedSize, requestIds } from '#platform';
import { Authenticator } from './authenticator.js';
import type { Caller } from '../core/callers/caller.js';
import type { GraphVersion } from './call.js';
import { bodyAsBytes, jsonBody } from './json-body.js';
import { Batch, BATCH_LIMIT } from './batch.js';
import { Dispatcher, type GraphResponse } from './dispatcher.js';
import { RefusalFilter } from './refusals.js';
import { RequestBudget } from './request-budget.js';

const BATCH_PATH = /^(\$|%24)batch\/?$/i;

/**
 * Takes every request under `/v1.0`, and under `/beta`, which has the same routes. Fastify's router
 * cannot match Graph's paths, such as `users('x')`, so the dispatcher has a router of its own.
 */
@Controller()
@UseFilters(RefusalFilter)
export class GraphController {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly dispatcher: Dispatcher,
    private readonly batch: Batch,
  ) {}

  @All(['v1.0/*', 'beta/*'])
  @Endpoint({
    access: 'permission',
    summary: 'The directory API',
    bodyLimit: BATCH_LIMIT,
    cors: true,
  })
  async handle(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const authenticate = (): Promise<Caller> => this.authenticator.authenticate(request);
    const caller = await authenticate();
    if (request.place) request.place.tenant = caller.tenantId;
    request.admitBody();
    const budget = new RequestBudget(caller.tenantId, request);
    const { method, headers, id: correlationId } = request;
    const url = request.url.slice(request.url.indexOf('/', 1) + 1);
    const version: GraphVersion = /^\/beta\//i.test(request.url) ? 'beta' : 'v1.0';
    const bodyBytes = inflatedSize(request);
    const answer = (response: GraphResponse): void =>
      void reply.status(response.status).headers(response.headers).send(response.body);

    if (method === 'POST' && BATCH_PATH.test(url)) {
      request.routeName = '/v1.0/$batch';
      const context = {
        authenticate,
        version,
        headers,
        bodyBytes,
        budget,
        ids: requestIds(request),
      };
      return answer(await this.batch.run(jsonBody(request, BATCH_LIMIT), context));
    }
    const response = await this.dispatcher.dispatch(
      caller,
      {
        method,
        version,
        url,
        headers,
        body: () => jsonBody(request),
        bytes: () => bodyAsBytes(request),
        bodyBytes,
        correlationId,
        budget,
        authenticate,
      },
      (route) => (request.routeName = `/v1.0/${route.path}`),
    );
    answer(response);
  }
}
