import type { FastifyReply } from 'fastify';
import type { Page } from '#markup';
import { lookOf, pageOwnerOf } from './page-owner.js';

/** The page gets its tenant's look, if the request has shown which tenant that is. */
export function sendPage(reply: FastifyReply, page: Page): void {
  const owner = pageOwnerOf(reply.request);
  const { headers, document } = owner ? page.inLook(lookOf(owner)) : page;
  void reply.headers(headers).send(document);
}

/** Always to a GET, which carries the Lax cookies that a post from another site does not. */
export function redirect(reply: FastifyReply, url: string): void {
  void reply.redirect(url, reply.request.method === 'POST' ? 303 : 302);
}
