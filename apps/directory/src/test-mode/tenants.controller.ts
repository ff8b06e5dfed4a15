import { randomBytes } from 'node:crypto';
import { Controller, Inject, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { createFromEntry } from '#apply';
import { connectToSelf, type Connection } from '#client';
import { bearerTokenOf, SETTINGS, type Settings } from '#platform';
import { schema, TestTenantResponse } from '#schema';
import { jsonBody } from '../graph/json-body.js';
import { OperatorEndpoint } from '../operator/http/json-endpoint.js';
import { asRefusal } from '../operator/http/own-api.js';
import { DueEvents } from './due-events.js';

/** Runs `apply` against this server's own API, so that an entry means just what it does in a file. */
@Controller('ops/v1/test')
export class TestTenantsController {
  /** Each operator acts under their own token, so that the log names them. */
  private readonly connections = new Map<string, Connection>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly due: DueEvents,
  ) {}

  @Post('tenants')
  @OperatorEndpoint({
    summary: 'Create a tenant from an entry of `apply`, and answer once it is live',
    status: 201,
    body: schema.anyObject,
    response: TestTenantResponse,
  })
  async create(@Req() request: FastifyRequest): Promise<TestTenantResponse> {
    const domain = `t${randomBytes(6).toString('hex')}.test`;
    const token = bearerTokenOf(request);
    const self = this.connections.get(token) ?? connectToSelf(this.settings, token);
    this.connections.set(token, self);
    const tenant = await createFromEntry(self, jsonBody(request) ?? {}, domain).catch(
      (error: unknown) => {
        throw asRefusal(error);
      },
    );
    await this.due.applied(tenant.id);
    return tenant;
  }
}
