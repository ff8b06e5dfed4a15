import { Inject, Injectable } from '@nestjs/common';
import { quote } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { missingField, SignInError, type Attempt, type LogView, type Snapshot } from '#sign-in';
import { Applications, PROVISIONING_RETRY_SECONDS } from '../applications/applications.js';
import { otherSlash, parseRealm } from '../applications/realm.js';
import { replyUrlsOf, type RegisteredApp } from '../applications/registered-app.js';
import { requestUrl, type SignInRequest } from './sign-in-request.js';

const ADVICE = {
  unknown:
    "Ask the application's administrator to check its realm, and that this tenant has a service principal for it.",
  disabled: 'Ask your administrator to enable its service principal.',
};

export interface RelyingParty {
  readonly app: RegisteredApp;
  /** Not yet checked: see `checkReplyUrl`. */
  readonly replyUrl: string;
}

function nearMiss(wreply: string, registered: readonly string[]): string {
  const other = otherSlash(wreply);
  const ignoringCase = (url: string): boolean =>
    registered.some((known) => known.toLowerCase() === url.toLowerCase());
  if (ignoringCase(wreply)) return ' It differs from a registered one only in letter case.';
  if (registered.includes(other)) {
    return ' It differs from a registered one only by a trailing slash.';
  }
  return ignoringCase(other)
    ? ' It differs from a registered one only in letter case and a trailing slash.'
    : '';
}

/** Checks who a token is for and where it may go, and says what is wrong. */
@Injectable()
export class RelyingParties {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly applications: Applications,
  ) {}

  async find(
    snapshot: Snapshot,
    tenant: LogView,
    request: SignInRequest,
    attempt: Attempt,
  ): Promise<RelyingParty> {
    const { wtrealm, wreply } = request;
    attempt.tenantId = tenant.id;
    attempt.appId = parseRealm(wtrealm).appId;
    const found = await this.applications.resolve(snapshot, tenant, wtrealm);
    if (!found.app) {
      const { problem, message } = found;
      if (problem === 'waiting') throw this.waiting(request, message);
      throw new SignInError({ code: 'ACS50001', status: 400, message, advice: ADVICE[problem] });
    }
    const { app } = found;
    attempt.appId = app.principal.appId;
    const [first] = replyUrlsOf(app, this.settings.directoryUrl);
    if (!first && (await this.upcomingReplyUrls(snapshot, tenant, wtrealm)).length > 0) {
      const message = `The application ${quote(wtrealm)} is waiting for SYNC to provision its reply URL.`;
      throw this.waiting(request, message);
    }
    const replyUrl = wreply ?? first;
    if (!replyUrl) throw missingField('wreply');
    return { app, replyUrl };
  }

  /** Only for a user of the application's tenant: the answer tells what is registered. */
  async checkReplyUrl(
    snapshot: Snapshot,
    { app, replyUrl }: RelyingParty,
    request: SignInRequest,
  ): Promise<void> {
    const registered = replyUrlsOf(app, this.settings.directoryUrl);
    if (registered.includes(replyUrl)) return;
    const refusal = { code: 'ACS50011', status: 400 };
    if ((await this.upcomingReplyUrls(snapshot, app.tenant, request.wtrealm)).includes(replyUrl)) {
      const url = requestUrl(this.settings.stsUrl, request);
      throw new SignInError({
        ...refusal,
        message: `The reply URL ${quote(replyUrl)} is waiting for SYNC to provision it.`,
        advice: 'It was added a short while ago. Try again in a moment.',
        retryAfter: PROVISIONING_RETRY_SECONDS,
        link: { id: 'try-again', text: 'Try again', url },
      });
    }
    throw new SignInError({
      ...refusal,
      message: `The reply URL ${quote(replyUrl)} is not registered for this application.${nearMiss(replyUrl, registered)}`,
      advice:
        "Ask the application's administrator to register it, or to send one that is registered. They must match exactly.",
    });
  }

  private async upcomingReplyUrls(
    snapshot: Snapshot,
    tenant: LogView,
    realm: string,
  ): Promise<readonly string[]> {
    const app = await this.applications.upcoming(snapshot, tenant, realm);
    return app ? replyUrlsOf(app, this.settings.directoryUrl) : [];
  }

  private waiting(request: SignInRequest, message: string): SignInError {
    return new SignInError({
      code: 'ACS50001',
      status: 400,
      title: 'This application is almost ready',
      message,
      advice: 'There is nothing to do. This page tries again by itself.',
      retryAfter: PROVISIONING_RETRY_SECONDS,
      retryUrl: requestUrl(this.settings.stsUrl, request),
    });
  }
}
