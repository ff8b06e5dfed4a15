import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { SETTINGS, type Settings } from '#platform';
import { offerRestart, ProjectionReader, sendPage, type SignedInUser } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { ownLoginRequest, type LoginRequest } from '../../flow/login-request.js';
import type { MethodChange } from '../../flow/method-changes.js';
import { OwnPages } from '../../flow/own-pages.js';
import { signOutUrlOf } from '../../sign-out/sign-out-url.js';
import { accountPage, type AccountContent } from './layout.js';
import { Notices } from './notices.js';

export type Purpose = Parameters<OwnPages['admit']>[3];

/** A request to an account page, from a user who has been admitted to it. */
export interface AccountRequest extends SignedInUser, MethodChange {
  readonly login: LoginRequest;
}

/** Admits users to their account pages, and shows those. */
@Injectable()
export class AccountPages {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly ownPages: OwnPages,
    private readonly forms: Forms,
    private readonly notices: Notices,
  ) {}

  /** Admits the user to the page at `path`. If they must sign in first, it begins that and returns nothing. */
  open(reply: FastifyReply, path: string, purpose: Purpose): Promise<AccountRequest | undefined> {
    offerRestart(reply.request, path);
    return this.admit(reply, ownLoginRequest(path), purpose);
  }

  async admit(
    reply: FastifyReply,
    login: LoginRequest,
    purpose: Purpose,
  ): Promise<AccountRequest | undefined> {
    const snapshot = await this.projections.snapshot();
    const signedIn = await this.ownPages.admit(reply, snapshot, login, purpose);
    if (!signedIn) return undefined;
    const account = { tenantId: signedIn.tenant.id, user: signedIn.user };
    return { ...signedIn, snapshot, account, login, correlationId: reply.request.id };
  }

  /** The ticket for a page's forms, which works only in this browser and for this user. */
  ticketFor(reply: FastifyReply, { login, user }: AccountRequest): string {
    return this.forms.open(reply, { login, accountOf: user.id });
  }

  show(reply: FastifyReply, { user, login }: AccountRequest, content: AccountContent): void {
    const signOutUrl = signOutUrlOf(this.settings);
    const notice = this.notices.in(reply.request, user.id);
    sendPage(reply, accountPage({ user, path: login.entryPath, signOutUrl, notice }, content));
  }
}
