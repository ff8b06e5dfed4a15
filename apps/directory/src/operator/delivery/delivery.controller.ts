import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { flag, DeliveryStatusResponse } from '#schema';
import { Is, MayBeOmitted } from '../http/dto.js';
import { OperatorEndpoint } from '../http/json-endpoint.js';
import { Log } from '../http/log.pipe.js';
import { DeliveryStatus } from './delivery-status.js';
import { ResumeFeed } from './resume-feed.js';

export class ResumeDto {
  @MayBeOmitted()
  @Is(flag)
  readonly approve?: boolean;
}

@Controller('ops/v1')
export class DeliveryController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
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
  resume(@Log() log: string, @Param('id') id: string, @Body() body: ResumeDto): Promise<void> {
    return this.commands.execute(new ResumeFeed(log, id, body.approve ?? false));
  }
}
