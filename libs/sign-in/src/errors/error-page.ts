import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { html, page, type Page } from '#markup';
import { sendPage } from '../browser/replies.js';
import { SignInRecorder } from '../records/sign-in-recorder.js';
import type { Refusal } from './sign-in-error.js';

export function errorPage(refusal: Refusal, traceId: string): Page {
  const { code, message, advice, link, retryAfter, retryUrl } = refusal;
  const { title = 'We could not sign you in' } = refusal;
  return page({
    title,
    body: html`<h1>${title}</h1>
      <p class="alert ${retryAfter ? 'warning' : 'error'}" id="cause">
        <strong>${code}</strong>: ${message}
      </p>
      <p id="advice">${advice}</p>
      ${link && html`<p><a class="button" id="${link.id}" href="${link.url}">${link.text}</a></p>`}
      <p class="muted">Trace id: <code id="trace-id">${traceId}</code></p>`,
    ...(retryAfter && retryUrl && { refresh: { seconds: retryAfter, url: retryUrl } }),
  });
}

/** For the routes that a browser visits. */
@Catch()
export class ErrorPageFilter implements ExceptionFilter {
  constructor(private readonly recorder: SignInRecorder) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<FastifyRequest>();
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const refusal = this.recorder.refuse(request, error);
    if (refusal.retryAfter) void reply.header('retry-after', refusal.retryAfter);
    sendPage(reply.status(refusal.status), errorPage(refusal, request.id));
  }
}
