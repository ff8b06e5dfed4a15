import { Controller, Get, Post, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { isGuid } from '#domain';
import { Endpoint } from '#platform';
import { ErrorPageFilter, Sessions } from '#sign-in';
import { DirectoryClient } from '../../flow/directory-client.js';
import { assignedApps } from '../applications/assigned-apps.js';
import { AccountPages, type AccountRequest } from '../frame/account-pages.js';
import { AccountPosts, failedChange } from '../frame/account-posts.js';
import type { Notice } from '../frame/notices.js';
import { ACCOUNT_PATH, idIn } from '../frame/paths.js';
import { principalsWith } from '../frame/principals.js';
import { OwnSignIns } from '../sign-ins/own-sign-ins.js';
import { grantsForAll, grantsWith, inWords } from './grants.js';
import { consentsContent } from './page.js';

const path = ACCOUNT_PATH.consents;
const WITHDRAWN: Notice = { tone: 'success', text: 'Your consent is withdrawn.' };
const UNKNOWN: Notice = { tone: 'warning', text: 'That application has no consent of yours now.' };

@Controller()
@UseFilters(ErrorPageFilter)
export class ConsentsController {
  constructor(
    private readonly pages: AccountPages,
    private readonly posts: AccountPosts,
    private readonly directory: DirectoryClient,
    private readonly sessions: Sessions,
    private readonly signIns: OwnSignIns,
  ) {}

  @Get(path)
  @Endpoint({ access: 'anyone', summary: "The signed-in user's consents", query: ['notice'] })
  async list(@Res() reply: FastifyReply): Promise<void> {
    const request = await this.pages.open(reply, path, 'view');
    if (!request) return;
    const { snapshot, account, tenant, correlationId } = request;
    const answer = await this.directory.ownConsents(snapshot, account, correlationId);
    const listed = typeof answer === 'object' ? answer : undefined;
    const own = await grantsWith(tenant, listed?.ids ?? []);
    const clientIds = [...own.map(({ clientId }) => clientId), ...(await this.usedBy(request))];
    const content = consentsContent({
      own: listed && (await inWords(request, own)),
      isSynced: listed?.isSynced === true,
      forAll: await inWords(request, await grantsForAll(request, clientIds, own)),
      ticket: this.pages.ticketFor(reply, request),
    });
    this.pages.show(reply.status(listed ? 200 : 503), request, content);
  }

  @Post(path)
  @Endpoint({
    access: 'anyone',
    summary: "Withdraws the signed-in user's consent to one application",
    form: ['ticket', 'id'],
    status: 303,
  })
  withdraw(@Res() reply: FastifyReply): Promise<void> {
    return this.posts.take(reply, 'view', async ({ snapshot, account, correlationId }) => {
      const id = idIn(reply.request.body);
      if (!isGuid(id)) return { path, notice: UNKNOWN };
      const answer = await this.directory.withdrawConsent(snapshot, account, id, correlationId);
      if (typeof answer === 'string') throw failedChange(answer, path);
      return { path, notice: answer.withdrawn > 0 ? WITHDRAWN : UNKNOWN };
    });
  }

  /** The principals that the user has lately signed in to, or is assigned to. */
  private async usedBy(request: AccountRequest): Promise<string[]> {
    const [participants, records, { apps }] = await Promise.all([
      this.sessions.participantsOf(request.session),
      this.signIns.recent(request),
      assignedApps(request.snapshot, request),
    ]);
    const successes = records.filter(({ outcome }) => outcome === 'success');
    const appIds = [...participants, ...successes].flatMap(({ appId }) => appId ?? []);
    const principals = await principalsWith(request.tenant, appIds);
    return [...principals, ...apps.map(({ principal }) => principal)].map(({ id }) => id);
  }
}
