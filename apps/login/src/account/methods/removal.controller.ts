import { Controller, Get, Post, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { methodsOf, type User } from '#domain';
import { Endpoint } from '#platform';
import { ErrorPageFilter, redirect } from '#sign-in';
import { MethodChanges } from '../../flow/method-changes.js';
import { AccountPages } from '../frame/account-pages.js';
import { AccountPosts, failedChange } from '../frame/account-posts.js';
import { ACCOUNT_PATH, idIn, pathWithId } from '../frame/paths.js';
import { removalContent } from './confirmation-pages.js';
import type { Removable } from './list-page.js';

const path = ACCOUNT_PATH.methods;

function removable(user: User, id: string): Removable | undefined {
  return methodsOf(user, 'totp', 'passkey', 'access-pass').find((each) => each.id === id);
}

@Controller()
@UseFilters(ErrorPageFilter)
export class RemovalController {
  constructor(
    private readonly pages: AccountPages,
    private readonly posts: AccountPosts,
    private readonly changes: MethodChanges,
  ) {}

  @Get(ACCOUNT_PATH.removeMethod)
  @Endpoint({ access: 'anyone', summary: 'Asks whether to remove a method', query: ['id'] })
  async ask(@Res() reply: FastifyReply): Promise<void> {
    const id = idIn(reply.request.query);
    const request = await this.pages.open(
      reply,
      pathWithId(ACCOUNT_PATH.removeMethod, id),
      'change',
    );
    if (!request) return;
    const method = removable(request.user, id);
    if (!method) return redirect(reply, path);
    const ticket = this.pages.ticketFor(reply, request);
    this.pages.show(reply, request, removalContent(method, request, ticket));
  }

  @Post(ACCOUNT_PATH.removeMethod)
  @Endpoint({
    access: 'anyone',
    summary: "Removes one of the signed-in user's methods",
    form: ['ticket', 'id'],
    status: 303,
  })
  remove(@Res() reply: FastifyReply): Promise<void> {
    return this.posts.take(reply, 'change', async (request) => {
      const method = removable(request.user, idIn(reply.request.body));
      if (!method)
        return { path, notice: { tone: 'warning', text: 'You have no such method now.' } };
      const outcome = await this.changes.remove(request, method.id);
      if (typeof outcome === 'string') throw failedChange(outcome, path);
      return { path, notice: { tone: 'success', text: 'The method is removed.' } };
    });
  }
}
