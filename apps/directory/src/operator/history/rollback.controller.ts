import { Controller, Post } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { RollbackResponse } from '#schema';
import { RollBack } from '../../resources/rollback/roll-back.command.js';
import { OperatorEndpoint } from '../http/json-endpoint.js';
import { OperatorCommands } from '../http/operator-commands.js';
import { JsonBody, Reply } from '../http/parameters.js';
import { RollbackDto } from './history.dto.js';

@Controller('ops/v1/tenants/:tenant')
export class RollbackController {
  constructor(private readonly commands: OperatorCommands) {}

  @Post('rollback')
  @OperatorEndpoint({
    summary: "Set a tenant, one object or one caller's changes back to a point, or plan that",
    response: RollbackResponse,
  })
  rollBack(@Reply() reply: FastifyReply, @JsonBody() body: RollbackDto): Promise<RollbackResponse> {
    return this.commands.inTenant(reply, RollBack, body);
  }
}
