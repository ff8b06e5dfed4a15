import { Controller, Get, Post, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  LagHistoryResponse,
  LogStatusResponse,
  OverallStatusResponse,
  VerificationResponse,
} from '#schema';
import { OperatorEndpoint } from '../http/json-endpoint.js';
import { Log } from '../http/log.pipe.js';
import { Reply } from '../http/parameters.js';
import { SyncControls, type Control } from './controls.js';
import { ReadLagHistory } from './lag-history.js';
import { OverallStatus, TenantStatus } from './status.js';
import { VerifyLog } from './verify.js';

@Controller('ops/v1')
export class SyncController {
  constructor(
    private readonly controls: SyncControls,
    private readonly queries: QueryBus,
  ) {}

  @Get('sync')
  @OperatorEndpoint({
    summary: 'How far SYNC is behind, over all tenants',
    response: OverallStatusResponse,
  })
  overall(): Promise<OverallStatusResponse> {
    return this.queries.execute(new OverallStatus());
  }

  @Get('tenants/:tenant/sync')
  @OperatorEndpoint({
    summary: 'How far SYNC is behind in a tenant, and what is waiting',
    response: LogStatusResponse,
  })
  status(@Log() log: string): Promise<LogStatusResponse> {
    return this.queries.execute(new TenantStatus(log));
  }

  @Get('sync/history')
  @OperatorEndpoint({
    summary: "The last 24 hours of SYNC's lag, over all tenants",
    response: LagHistoryResponse,
  })
  overallHistory(): Promise<LagHistoryResponse> {
    return this.queries.execute(new ReadLagHistory());
  }

  @Get('tenants/:tenant/sync/history')
  @OperatorEndpoint({
    summary: "The last 24 hours of SYNC's lag in a tenant",
    response: LagHistoryResponse,
  })
  history(@Log() log: string): Promise<LagHistoryResponse> {
    return this.queries.execute(new ReadLagHistory(log));
  }

  @Post('tenants/:tenant/sync/flush')
  @OperatorEndpoint({ summary: 'Make all that is waiting due now', response: LogStatusResponse })
  flush(@Reply() reply: FastifyReply, @Log() log: string): Promise<LogStatusResponse> {
    return this.control(reply, log, 'flush');
  }

  @Post('tenants/:tenant/sync/pause')
  @OperatorEndpoint({
    summary: 'Hold delayed events; revocations still apply',
    response: LogStatusResponse,
  })
  pause(@Reply() reply: FastifyReply, @Log() log: string): Promise<LogStatusResponse> {
    return this.control(reply, log, 'pause');
  }

  @Post('tenants/:tenant/sync/resume')
  @OperatorEndpoint({ summary: 'End a pause', response: LogStatusResponse })
  resume(@Reply() reply: FastifyReply, @Log() log: string): Promise<LogStatusResponse> {
    return this.control(reply, log, 'resume');
  }

  @Post('tenants/:tenant/sync/retry')
  @OperatorEndpoint({
    summary: "Try a parked tenant's event again now",
    response: LogStatusResponse,
  })
  retry(@Reply() reply: FastifyReply, @Log() log: string): Promise<LogStatusResponse> {
    return this.control(reply, log, 'retry');
  }

  @Post('tenants/:tenant/sync/rebuild')
  @OperatorEndpoint({
    summary: 'Make the projection again from the log',
    response: LogStatusResponse,
  })
  rebuild(@Reply() reply: FastifyReply, @Log() log: string): Promise<LogStatusResponse> {
    return this.control(reply, log, 'rebuild');
  }

  @Post('tenants/:tenant/sync/verify')
  @OperatorEndpoint({
    summary: 'Compare the state and the projection with a fresh replay',
    response: VerificationResponse,
  })
  verify(@Log() log: string, @Req() { place }: FastifyRequest): Promise<VerificationResponse> {
    return this.queries.execute(new VerifyLog(log, () => place?.ended ?? false));
  }

  private async control(
    reply: FastifyReply,
    log: string,
    control: Control,
  ): Promise<LogStatusResponse> {
    const isApplied = await this.controls.apply(log, control);
    void reply.header('tenantry-sync', isApplied ? 'applied' : 'pending');
    return this.status(log);
  }
}
