import { Controller, Delete, Put } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Schema, SkuResponse } from '#schema';
import { entitySchema } from '../../graph/read-routes.js';
import { CancelSku, SubscribeToSku } from '../../resources/licenses/license.commands.js';
import { skuView, SUBSCRIBED_SKUS } from '../../resources/licenses/sku.resource.js';
import { OperatorEndpoint } from '../http/json-endpoint.js';
import { OperatorCommands } from '../http/operator-commands.js';
import { JsonBody, PathParameters, Reply } from '../http/parameters.js';
import { SkuDto, SkuPathDto } from './sku.dto.js';

const response: Schema<SkuResponse> = entitySchema(SUBSCRIBED_SKUS);

@Controller('ops/v1/tenants/:tenant/skus/:skuId')
export class SkusController {
  constructor(private readonly commands: OperatorCommands) {}

  @Put()
  @OperatorEndpoint({ summary: 'Give a tenant a SKU, or change its seats', response })
  async subscribe(
    @Reply() reply: FastifyReply,
    @JsonBody() sku: SkuDto,
    // Nest starts from the last parameter, so a bad path is reported before a bad body.
    @PathParameters() { skuId }: SkuPathDto,
  ): Promise<SkuResponse> {
    return skuView(await this.commands.inTenant(reply, SubscribeToSku, { skuId, ...sku }));
  }

  @Delete()
  @OperatorEndpoint({ summary: 'Take away a SKU with no seat in use', status: 204 })
  cancel(@Reply() reply: FastifyReply, @PathParameters() { skuId }: SkuPathDto): Promise<void> {
    return this.commands.inTenant(reply, CancelSku, skuId);
  }
}
