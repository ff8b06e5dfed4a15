import type { FastifyReply } from 'fastify';
import type { Page } from '#markup';

export function sendPage(reply: FastifyReply, page: Page): void {
  void reply.headers(page.headers).send(page.document);
}

/** Always to a GET, which carries the Lax cookies that a post from another site does not. */
export function redirect(reply: FastifyReply, url: string): void {
  void reply.redirect(url, reply.request.method === 'POST' ? 303 : 302);
}
