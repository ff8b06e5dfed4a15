import { Controller, Get, Param, Post, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { OperatorTokens } from '#platform';
import { flag, DeliveryStatusResponse } from '#schema';
import { operatorIn } from '../../core/callers/caller.js';
import { Is, MayBeOmitted } from '../http/dto.js';
import { OperatorEndpoint } from '../http/json-endpoint.js';
import { Log } from '../http/log.pipe.js';
import { JsonBody } from '../http/parameters.js';
import { DeliveryStatus } from './delivery-status.js';
import { ResumeFeed } from './resume-feed.js';

class ResumeDto {
  @MayBeOmitted()
  @Is(flag)
  readonly approve?: boolean;
}

@Controller('ops/v1')
export class DeliveryController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly operators: OperatorTokens,
  ) {}

  @Get('delivery')
  @OperatorEndpoint({
    summary: 'How far the provisioning jobs and subscriptions of all tenants are behind',
    response: DeliveryStatusResponse,
  })
  overall(): Promise<DeliveryStatusResponse> {
    return this.queries.execute(new DeliveryStatus());
  }

  @Get('tenants/:tenant/delivery')
  @OperatorEndpoint({
    summary: "How far each of a tenant's provisioning jobs and subscriptions is behind",
    response: DeliveryStatusResponse,
  })
  status(@Log() log: string): Promise<DeliveryStatusResponse> {
    return this.queries.execute(new DeliveryStatus(log));
  }

  @Post('tenants/:tenant/delivery/:id/resume')
  @OperatorEndpoint({ summary: 'Have a job or a subscription try again now', status: 204 })
  async resume(
    @Req() request: FastifyRequest,
    @Log() log: string,
    @Param('id') id: string,
    @JsonBody({ optional: true }) body: ResumeDto,
  ): Promise<void> {
    const caller = operatorIn(log, await this.operators.requireOperator(request));
    const origin = { caller, correlationId: request.id };
    return this.commands.execute(new ResumeFeed(origin, id, body.approve ?? false));
  }
}
