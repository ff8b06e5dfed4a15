import { randomUUID } from 'node:crypto';
import cookie from '@fastify/cookie';
import formbody from '@fastify/formbody';
import Fastify, { type FastifyInstance, type FastifyRequest } from 'fastify';
import { Histogram } from 'prom-client';
import type { TlsMaterial } from '../runtime/tls.js';
import { acceptConnectionsFirst } from './accept-first.js';
import { limitRequests } from './admission.js';
import { budgetAnswers } from './answer-budget.js';
import { requestIds } from './api-error.js';
import { budgetArrivals } from './arrival-budget.js';
import { budgetBodies } from './body-budget.js';
import { queueConnectionBursts } from './connection-bursts.js';
import { limitConnections } from './connection-limit.js';
import { refuseUnknownEncodings } from './content-encoding.js';
import { allowCrossOrigin } from './cors.js';
import type { EndpointDeclaration } from './endpoint.js';
import type { ErrorFilter } from './error.filter.js';
import type { HttpRuntime } from './http-runtime.js';
import { paceChunks } from './paced-chunks.js';
import { paceEndings } from './paced-endings.js';
import { securityHeaders } from './security-headers.js';

export const BODY_LIMIT = 2 ** 20;
/** A client has this long for a TLS handshake, and again for sending each request. */
const RECEIVE_MS = 30_000;

declare module 'fastify' {
  interface FastifyContextConfig {
    endpoint?: EndpointDeclaration;
  }
  interface FastifyRequest {
    /**
     * A handler that does its own routing sets this for the log and the metrics. It is a metric's
     * label, so it must come from a fixed set.
     */
    routeName: string | undefined;
  }
}

function enforceDeclarations(
  server: FastifyInstance,
  { routes, operatorTokens }: HttpRuntime,
): void {
  server.addHook('onRoute', (route) => {
    if (route.config?.onlyPreflights) return;
    const endpoint = route.config?.endpoint;
    if (!endpoint) throw new Error(`${route.url} does not declare who may call it.`);
    for (const method of [route.method].flat()) {
      if (method !== 'HEAD') routes.routes.push({ ...endpoint, method, path: route.url });
    }
    route.bodyLimit = endpoint.bodyLimit ?? BODY_LIMIT;
    const { access } = endpoint;
    if (access === 'operator' || access === 'metrics') {
      // This hook refuses the request before its body is read.
      route.onRequest = (request: FastifyRequest) => operatorTokens.require(access, request);
    }
  });
}

function setHeaders(server: FastifyInstance, { settings, lifecycle }: HttpRuntime): void {
  const headers = securityHeaders(settings.url);
  server.addHook('onRequest', (request, reply, done) => {
    void reply.headers(headers).headers({ ...requestIds(request) });
    done();
  });
  server.addHook('onSend', (_request, reply, _payload, done) => {
    // Otherwise a kept-alive connection would hold up the drain.
    if (lifecycle.stopping.aborted) void reply.header('connection', 'close');
    // Fastify would hang up on a client that is still sending, which then never reads the answer.
    // Node discards the rest instead, for no longer than `requestTimeout`.
    else if (reply.statusCode === 413) void reply.removeHeader('connection');
    done();
  });
}

function observeRequests(server: FastifyInstance, { logger, registry }: HttpRuntime): void {
  const duration = new Histogram({
    name: 'tenantry_http_request_duration_seconds',
    help: 'Time to answer a request.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [registry],
  });
  server.decorateRequest('routeName', undefined);
  server.addHook('onResponse', (request, reply, done) => {
    // Only the route's pattern is logged, because the URL can hold names and tokens.
    const route = request.routeName ?? request.routeOptions.url ?? 'unmatched';
    const { method, id: correlationId } = request;
    const { statusCode: status, elapsedTime } = reply;
    duration.observe(
      { method, route, status: `${Math.floor(status / 100)}xx` },
      elapsedTime / 1000,
    );
    const level = method === 'GET' && status < 400 ? 'debug' : 'info';
    logger[level]({ correlationId, method, route, status, ms: Math.round(elapsedTime) }, 'request');
    done();
  });
}

export async function createFastify(
  runtime: HttpRuntime,
  tls: TlsMaterial | undefined,
  errors: ErrorFilter,
): Promise<FastifyInstance> {
  const { url, trustProxy } = runtime.settings;
  const limits = {
    // A `wctx` of 8 KiB takes up to 24 KiB in a URL.
    maxHeaderSize: 64 * 1024,
    // Node gives a body the longer of its two time-outs, and by default looks only every 30 seconds.
    headersTimeout: RECEIVE_MS,
    connectionsCheckingInterval: 1_000,
  };
  const server = Fastify({
    ...(tls ? { https: { ...tls, ...limits, handshakeTimeout: RECEIVE_MS } } : { http: limits }),
    genReqId: () => randomUUID(),
    trustProxy: trustProxy ?? false,
    bodyLimit: BODY_LIMIT,
    requestTimeout: RECEIVE_MS,
    forceCloseConnections: 'idle',
    routerOptions: { caseSensitive: false, ignoreTrailingSlash: true, maxParamLength: 512 },
    // Fastify raises these errors before any hook has run, so the headers are set here.
    frameworkErrors: (error, request, reply) =>
      errors.answer(error, request, reply.headers(securityHeaders(url))),
  }) as FastifyInstance;

  // JSON is left as bytes, and parsed once the caller is known.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) =>
    done(null, body),
  );
  await server.register(formbody);
  await server.register(cookie);
  refuseUnknownEncodings(server);
  enforceDeclarations(server, runtime);
  setHeaders(server, runtime);
  // This comes before every limit, so that a page can read the limit's refusal.
  allowCrossOrigin(server);
  limitRequests(server, runtime.settings.maxRequests);
  // Held requests count towards the limit, and must leave room for others.
  acceptConnectionsFirst(server, runtime.settings.maxRequests / 2);
  limitConnections(server, runtime.settings.maxConnections);
  // This comes first, so that it sees a connection of a burst only when that is read.
  paceChunks(server);
  queueConnectionBursts(server);
  paceEndings(server);
  budgetArrivals(server);
  budgetBodies(server);
  budgetAnswers(server);
  observeRequests(server, runtime);
  return server;
}
