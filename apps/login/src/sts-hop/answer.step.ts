import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock } from '#domain';
import { autoPostPage } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  issueLoginToken,
  sendPage,
  SigningKeys,
  SignInTransactions,
  STS_ENDPOINT_PATH,
} from '#sign-in';
import type { Step, StepContext } from '../flow/step.js';
import { restartPage } from './pages.js';
import { StsDetour } from './sts-detour.js';

/** The last step. It tells the STS which session the browser has, or opens login's own page. */
@Injectable()
export class AnswerStep implements Step {
  readonly name = 'answer';

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly transactions: SignInTransactions,
    private readonly keys: SigningKeys,
    private readonly detour: StsDetour,
    private readonly clock: Clock,
  ) {}

  async show(reply: FastifyReply, { snapshot, login, signedIn }: StepContext): Promise<void> {
    if (!signedIn) throw new Error('The STS was to be answered with no session.');
    if (!login.ticket)
      return this.detour.goTo(reply, login.entryPath, { renewed: signedIn.session });
    const pending = await this.transactions.read(login.ticket);
    if (!pending || pending.isFinished) return sendPage(reply, restartPage(login));
    const key = await this.keys.active(snapshot, 'login');
    const wresult = await issueLoginToken(signedIn.session, login.ticket, key, this.clock.now());
    // The STS is login's only relying party, so no request has a say in where this goes.
    const replyUrl = this.settings.stsUrl + STS_ENDPOINT_PATH;
    sendPage(reply, autoPostPage({ replyUrl, wresult, wctx: login.ticket }));
  }
}
