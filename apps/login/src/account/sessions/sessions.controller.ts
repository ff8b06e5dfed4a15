import { Controller, Get, Post, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter, redirect } from '#sign-in';
import { AccountPages } from '../frame/account-pages.js';
import { AccountPosts } from '../frame/account-posts.js';
import type { Notice } from '../frame/notices.js';
import { ACCOUNT_PATH, idIn, pathWithId } from '../frame/paths.js';
import { MOST_SESSIONS, OwnSessions } from './own-sessions.js';
import { ALL_OTHERS, endingContent, sessionsContent } from './pages.js';

const path = ACCOUNT_PATH.sessions;
const ALL_ENDED: Notice = { tone: 'success', text: 'Your other sessions have ended.' };
const ENDED: Notice = { tone: 'success', text: 'The session has ended.' };
const UNKNOWN: Notice = { tone: 'warning', text: 'You have no such session in another browser.' };

/** Ending a session needs a fresh sign-in, or a thief with one cookie could keep its owner out. */
@Controller()
@UseFilters(ErrorPageFilter)
export class SessionsController {
  constructor(
    private readonly pages: AccountPages,
    private readonly posts: AccountPosts,
    private readonly sessions: OwnSessions,
  ) {}

  @Get(path)
  @Endpoint({ access: 'anyone', summary: "The signed-in user's sessions", query: ['notice'] })
  async list(@Res() reply: FastifyReply): Promise<void> {
    const request = await this.pages.open(reply, path, 'view');
    if (!request) return;
    const others = await this.sessions.others(request);
    const own = await this.sessions.describe(request, request.session);
    const shown = await Promise.all(
      others.slice(0, MOST_SESSIONS).map((each) => this.sessions.describe(request, each)),
    );
    this.pages.show(reply, request, sessionsContent(own, shown, others.length));
  }

  @Get(ACCOUNT_PATH.endSessions)
  @Endpoint({ access: 'anyone', summary: 'Asks whether to end other sessions', query: ['id'] })
  async ask(@Res() reply: FastifyReply): Promise<void> {
    const id = idIn(reply.request.query);
    const request = await this.pages.open(
      reply,
      pathWithId(ACCOUNT_PATH.endSessions, id),
      'end-sessions',
    );
    if (!request) return;
    const session = (await this.sessions.others(request)).find(({ sid }) => sid === id);
    if (!session && id !== ALL_OTHERS) return redirect(reply, path);
    const shown = session && (await this.sessions.describe(request, session));
    this.pages.show(reply, request, endingContent(this.pages.ticketFor(reply, request), shown));
  }

  @Post(ACCOUNT_PATH.endSessions)
  @Endpoint({
    access: 'anyone',
    summary: "Ends one or all of the signed-in user's other sessions",
    form: ['ticket', 'id'],
    status: 303,
  })
  end(@Res() reply: FastifyReply): Promise<void> {
    return this.posts.take(reply, 'end-sessions', async ({ session }) => {
      const id = idIn(reply.request.body);
      if (id === ALL_OTHERS) {
        return { path, ended: await this.sessions.endOthers(session), notice: ALL_ENDED };
      }
      const ended = await this.sessions.end(session, id);
      return { path, ended, notice: ended.length > 0 ? ENDED : UNKNOWN };
    });
  }
}
