import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock } from '#domain';
import { autoPostPage } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  Cookies,
  issueLoginToken,
  LoginSessions,
  sendPage,
  SigningKeys,
  STS_ENDPOINT_PATH,
  type Authentication,
  type LoginRequest,
  type Snapshot,
} from '#sign-in';

/** A browser's session at login, and the token that tells the STS of it. */
@Injectable()
export class BrowserSessions {
  readonly cookies: Cookies;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly logins: LoginSessions,
    private readonly keys: SigningKeys,
    private readonly clock: Clock,
  ) {
    this.cookies = new Cookies('login', settings.loginUrl);
  }

  /** Answers the STS if the browser has a session that is good and recent enough. */
  async resume(reply: FastifyReply, snapshot: Snapshot, asked: LoginRequest): Promise<boolean> {
    const id = this.cookies.session(reply.request);
    const authentication = id && (await this.logins.find(id));
    if (!authentication || !this.logins.isRecent(authentication, asked.wfresh)) return false;
    if (!(await this.logins.userOf(snapshot, authentication))) return false;
    await this.answer(reply, snapshot, asked, authentication);
    return true;
  }

  /** Starts a session, always under a new id, and answers the STS. */
  async start(
    reply: FastifyReply,
    snapshot: Snapshot,
    asked: LoginRequest,
    proved: Omit<Authentication, 'sessionId'>,
  ): Promise<void> {
    const previous = this.cookies.session(reply.request);
    const authentication = { ...proved, sessionId: this.cookies.newSession(reply) };
    await Promise.all([previous && this.logins.end(previous), this.logins.start(authentication)]);
    await this.answer(reply, snapshot, asked, authentication);
  }

  async end(reply: FastifyReply): Promise<Authentication | undefined> {
    const id = this.cookies.session(reply.request);
    if (!id) return undefined;
    const ended = await this.logins.end(id);
    this.cookies.clearSession(reply);
    return ended;
  }

  private async answer(
    reply: FastifyReply,
    snapshot: Snapshot,
    asked: LoginRequest,
    authentication: Authentication,
  ): Promise<void> {
    const key = await this.keys.active(snapshot, 'login');
    const wresult = await issueLoginToken(authentication, asked, key, this.clock.now());
    // The STS is login's only relying party, so no request has a say in where this goes.
    const replyUrl = this.settings.stsUrl + STS_ENDPOINT_PATH;
    sendPage(reply, autoPostPage({ replyUrl, wresult, wctx: asked.wctx }));
  }
}
