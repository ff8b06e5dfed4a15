import { Controller, Get, Inject, Param } from '@nestjs/common';
import { loadOperatorToken, SETTINGS, type Settings } from '#platform';
import { ExportResponse } from '#schema';
import { TenantFinder } from '../../core/state/tenant-finder.js';
import { OperatorEndpoint } from '../http/json-endpoint.js';

/** The file is put together in memory. The command line, which has no limit, does that in its own. */
const MOST_OBJECTS = 5000;

/** Runs `export` against this server's own API, so that the console saves the command's file. */
@Controller('ops/v1/tenants/:tenant/export')
export class ExportController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly tenants: TenantFinder,
  ) {}

  @Get()
  @OperatorEndpoint({
    summary: 'Write a tenant as a file for `apply`, without its secrets',
    response: ExportResponse,
  })
  async read(@Param('tenant') name: string): Promise<ExportResponse> {
    const { id } = await this.tenants.require(name);
    const { exportTenant } = await import('#apply');
    const { connectToSelf } = await import('#client');
    const { asRefusal } = await import('../http/own-api.js');
    const self = connectToSelf(this.settings, loadOperatorToken(this.settings));
    return exportTenant(self, { tenant: id, mostObjects: MOST_OBJECTS }).catch((error: unknown) => {
      throw asRefusal(error);
    });
  }
}
