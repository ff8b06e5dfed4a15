import { Controller, Get, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter } from '#sign-in';
import { AccountPages } from '../frame/account-pages.js';
import { ACCOUNT_PATH } from '../frame/paths.js';
import { principalsWith } from '../frame/principals.js';
import { OwnSignIns } from './own-sign-ins.js';
import { signInsContent } from './page.js';

@Controller()
@UseFilters(ErrorPageFilter)
export class SignInsController {
  constructor(
    private readonly pages: AccountPages,
    private readonly signIns: OwnSignIns,
  ) {}

  @Get(ACCOUNT_PATH.signIns)
  @Endpoint({ access: 'anyone', summary: "The signed-in user's recent sign-ins" })
  async list(@Res() reply: FastifyReply): Promise<void> {
    const request = await this.pages.open(reply, ACCOUNT_PATH.signIns, 'view');
    if (!request) return;
    const records = await this.signIns.recent(request);
    const appIds = records.flatMap(({ appId }) => appId ?? []);
    const principals = await principalsWith(request.tenant, appIds);
    this.pages.show(reply, request, signInsContent(records, principals));
  }
}
