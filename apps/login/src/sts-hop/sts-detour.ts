import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { html, page, type Page } from '#markup';
import { SETTINGS, type Settings } from '#platform';
import {
  redirect,
  referenceTo,
  sendPage,
  Sessions,
  SessionUpdates,
  STS_SESSIONS_PATH,
  type SessionUpdate,
} from '#sign-in';

function detourPage(url: string): Page {
  return page({
    title: 'Opening your account',
    body: html`<h1>Opening your account</h1>
      <p><a id="continue" class="button" href="${url}">Continue</a></p>`,
    refresh: { seconds: 0, url },
  });
}

/**
 * Opens one of login's own pages by way of the STS, when that has something to learn. The STS
 * answers `prompt=none` from its own cookie, and only it can tell applications of a sign-out.
 */
@Injectable()
export class StsDetour {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly sessions: Sessions,
    private readonly updates: SessionUpdates,
  ) {}

  async goTo(
    reply: FastifyReply,
    returnPath: string,
    { renewed, ended = [] }: Omit<SessionUpdate, 'returnPath'>,
  ): Promise<void> {
    const isKnownToSts = renewed && (await this.sessions.participantsOf(renewed)).length > 0;
    if (!isKnownToSts && ended.length === 0) return redirect(reply, returnPath);
    const update = { renewed: renewed && referenceTo(renewed), ended, returnPath };
    const ticket = await this.updates.issue(reply.request, update);
    const { stsUrl, loginUrl } = this.settings;
    const url = `${stsUrl}${STS_SESSIONS_PATH}?ticket=${ticket}`;
    // The policy of login's forms lets no redirect after a post leave login's origin.
    if (stsUrl === loginUrl) redirect(reply, url);
    else sendPage(reply, detourPage(url));
  }
}
