import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock } from '#domain';
import { field, SignInError, Tickets, type Authentication, type LoginRequest } from '#sign-in';
import { ExpiringStore } from '#storage';
import { BrowserSessions } from '../sessions/browser-sessions.js';

const LIFETIME_MS = 30 * 60_000;

export interface FormState {
  readonly asked: LoginRequest;
  /** Who gave the right password and must now choose another. */
  readonly changing?: Pick<Authentication, 'tenantId' | 'userId' | 'sessionStamp'>;
}

export interface Form extends FormState {
  readonly ticket: string;
}

/** Each form carries a ticket that works only in the browser that was shown it, against CSRF. */
@Injectable()
export class Forms {
  private readonly tickets: Tickets<FormState & { browser: string }>;

  constructor(
    private readonly sessions: BrowserSessions,
    store: ExpiringStore,
    clock: Clock,
  ) {
    this.tickets = new Tickets('login:form', LIFETIME_MS, store, clock);
  }

  open(reply: FastifyReply, state: FormState): Promise<string> {
    const browser = this.sessions.cookies.browser(reply.request, reply);
    return this.tickets.issue({ ...state, browser });
  }

  async submitted(request: FastifyRequest): Promise<Form> {
    const ticket = field(request.body, 'ticket');
    const form = await this.tickets.read(ticket);
    if (ticket && form && this.sessions.cookies.browsers(request).includes(form.browser)) {
      return { ...form, ticket };
    }
    throw new SignInError({
      code: 'AADSTS165000',
      status: 400,
      message: 'This form has expired, or was not sent by the browser that opened it.',
      advice: 'Go back to the application and sign in again, with cookies allowed.',
    });
  }
}
