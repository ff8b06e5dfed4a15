import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { invalid, MOST_BACKUP_BYTES } from '#domain';
import { oneOf, TenantRestoreResponse } from '#schema';
import { TenantFinder } from '../../core/state/tenant-finder.js';
import { Is, MayBeOmitted } from '../http/dto.js';
import { OperatorEndpoint } from '../http/json-endpoint.js';
import { OperatorCommands } from '../http/operator-commands.js';
import { QueryOptions, Reply } from '../http/parameters.js';
import { TenantBackups } from './tenant-backups.js';

const GZIP = 'application/gzip';
const either = oneOf('true', 'false');

class RestoreDto {
  @MayBeOmitted()
  @Is(either)
  readonly replace?: 'true' | 'false';

  @MayBeOmitted()
  @Is(either)
  readonly dryRun?: 'true' | 'false';
}

@Controller('ops/v1/tenants/:tenant')
export class BackupsController {
  constructor(
    private readonly backups: TenantBackups,
    private readonly tenants: TenantFinder,
    private readonly commands: OperatorCommands,
  ) {}

  @Get('backup')
  @OperatorEndpoint({ summary: 'Download a backup of this tenant alone', produces: GZIP })
  async download(@Res() reply: FastifyReply, @Param('tenant') tenant: string): Promise<void> {
    const { id } = await this.tenants.require(tenant);
    const file = await this.backups.make(id);
    const name = `attachment; filename="${id}.backup"`;
    await reply.type(GZIP).header('content-disposition', name).send(file);
  }

  @Post('restore')
  @OperatorEndpoint({
    summary: 'Put this tenant back as a backup has it, also after its deletion, or check that',
    consumes: GZIP,
    bodyLimit: MOST_BACKUP_BYTES,
    response: TenantRestoreResponse,
  })
  async restore(
    @Reply() reply: FastifyReply,
    @Param('tenant') tenant: string,
    @QueryOptions() options: RestoreDto,
  ): Promise<TenantRestoreResponse> {
    const file = reply.request.body;
    if (!Buffer.isBuffer(file)) throw invalid(`Send the backup's bytes as the body, as ${GZIP}.`);
    const [replace, dryRun] = [options.replace === 'true', options.dryRun === 'true'];
    return this.commands.write(reply, (actor) =>
      this.backups.restore({ tenant, file, actor, replace, dryRun }),
    );
  }
}
