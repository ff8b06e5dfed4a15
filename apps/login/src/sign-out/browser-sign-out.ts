import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Federation } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import {
  ProjectionReader,
  redirect,
  sendPage,
  Sessions,
  showPagesOfTenant,
  SignOuts,
  STS_CLEAN_UP_PATH,
  type PastSession,
  type SignOut,
} from '#sign-in';
import { LoginCookies } from '../flow/login-cookies.js';
import { ProviderSignOut } from '../upstream/provider-sign-out.js';
import { NoticeReceipt } from './notice-receipt.js';
import { signOutPage } from './sign-out-page.js';
import { signOutUrlOf } from './sign-out-url.js';

/** The part of sign-out that needs the browser: applications, then the provider, then the way back. */
@Injectable()
export class BrowserSignOut {
  private readonly receipt: NoticeReceipt;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly providers: ProviderSignOut,
    private readonly sessions: Sessions,
    private readonly cookies: LoginCookies,
    private readonly signOuts: SignOuts,
  ) {
    this.receipt = new NoticeReceipt(cookies);
  }

  async begin(reply: FastifyReply, ticket: string | undefined): Promise<void> {
    const signOut = await this.signOuts.read(ticket);
    // The STS sends the browser back here with a ticket.
    if (!ticket || !signOut) return redirect(reply, signOutUrlOf(this.settings));
    const [latest = signOut.sessions[0]] = await this.endSessions(reply);
    const isUntold = this.receipt.read(reply.request);
    const notices = signOut.notices.filter(isUntold);
    const provider = await this.providers.providerOf([
      latest,
      ...signOut.sessions.filter(isUntold),
    ]);
    const answer = signOut.beganAtProvider
      ? await this.providers.takeAnswer(reply.request)
      : undefined;
    if (signOut.beganAtProvider && !answer) {
      return this.showInProvidersPage(reply, notices, provider?.federation);
    }

    const next =
      answer ??
      (provider && (await this.providers.urlOf(reply.request, provider, ticket))) ??
      signOut.returnTo;
    const receipt = this.receipt.write(reply, signOut.sessions);
    if (next && notices.length === 0) return redirect(reply, next);
    await this.takeLookOf(reply, latest);
    sendPage(reply, signOutPage({ notices, next, receipt }));
  }

  /** The provider has sent the browser back. */
  async finish(reply: FastifyReply, ticket: string | undefined): Promise<void> {
    const returnTo = (await this.signOuts.redeem(ticket))?.returnTo;
    if (returnTo) return redirect(reply, returnTo);
    // Anyone can open this address, and the page must not claim a sign-out that has not happened.
    const isSignedIn = await this.sessions.find(this.cookies.sessionReference.read(reply.request));
    if (isSignedIn) await this.begin(reply, undefined);
    else sendPage(reply, signOutPage({ notices: [] }));
  }

  /** The user has signed out at their provider. The STS says which applications must be told. */
  async cleanUp(reply: FastifyReply): Promise<void> {
    await this.endSessions(reply);
    redirect(reply, this.settings.stsUrl + STS_CLEAN_UP_PATH);
  }

  /** This also ends a session that the STS has not heard of, because its token never arrived. */
  private async endSessions({ request }: FastifyReply): Promise<PastSession[]> {
    const reference = this.cookies.sessionReference.read(request);
    return reference ? this.sessions.endAllIn(reference) : [];
  }

  private async takeLookOf({ request }: FastifyReply, session?: PastSession): Promise<void> {
    if (!session) return;
    // Applications must be told of the sign-out even while the projections cannot be read.
    const tenant = await this.projections
      .snapshot()
      .then((snapshot) => snapshot.tenantById(session.tenantId))
      .catch(() => undefined);
    if (tenant) await showPagesOfTenant(request, tenant).catch(() => undefined);
  }

  /** A provider may ask in a frame or an image. The page might never run, so no receipt is set. */
  private showInProvidersPage(
    reply: FastifyReply,
    notices: SignOut['notices'],
    provider: Federation | undefined,
  ): void {
    const framedBy = [provider?.passiveSignInUri ?? [], provider?.signOutUri ?? []].flat();
    if (provider) void reply.removeHeader('x-frame-options');
    sendPage(reply, signOutPage({ notices, framedBy }));
  }
}
