import { Controller, Get, Inject, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import { ErrorPageFilter } from '#sign-in';
import { AccountPages } from '../frame/account-pages.js';
import { ACCOUNT_PATH } from '../frame/paths.js';
import { assignedApps } from './assigned-apps.js';
import { applicationsContent } from './page.js';
import { standInHint } from './stand-in-hint.js';
import { startUrlOf } from './start-url.js';

@Controller()
@UseFilters(ErrorPageFilter)
export class ApplicationsController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly pages: AccountPages,
  ) {}

  @Get(ACCOUNT_PATH.applications)
  @Endpoint({ access: 'anyone', summary: "The signed-in user's applications" })
  async list(@Res() reply: FastifyReply): Promise<void> {
    const request = await this.pages.open(reply, ACCOUNT_PATH.applications, 'view');
    if (!request) return;
    const { apps, isCut } = await assignedApps(request.snapshot, request);
    const tiles = apps.flatMap((app) => {
      const url = startUrlOf(app, `${this.settings.stsUrl}/${request.tenant.id}`);
      return url ? { name: app.principal.displayName, url } : [];
    });
    tiles.sort((a, b) => a.name.localeCompare(b.name));
    const hint = standInHint(request.session.proofs);
    this.pages.show(reply, request, applicationsContent(tiles, isCut, hint));
  }
}
