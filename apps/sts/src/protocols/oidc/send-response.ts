import type { FastifyReply } from 'fastify';
import { postingPage, type Page } from '#markup';
import { redirect, sendPage } from '#sign-in';
import type { CheckedAddress } from '../../applications/return-address.js';
import { responseModeOf } from './authorize-parameters.js';
import { queryOf, type OidcRequest } from './read-request.js';

export type ResponseFields = Readonly<Record<string, string | undefined>>;

// A click while the post is under way would send the one-time code twice.
function formPostPage(address: CheckedAddress, fields: ResponseFields, isPassive = false): Page {
  return postingPage({
    title: 'Returning to the application',
    address,
    fields,
    isFramed: isPassive,
  });
}

/** Adds to the address's own query, which it leaves as it is. */
export function withQuery(address: string, fields: ResponseFields): string {
  const { href } = new URL(address);
  const query = queryOf(fields);
  return query ? `${href}${href.includes('?') ? '&' : '?'}${query}` : href;
}

/** Sends tokens, a code or an error in the request's response mode, with its `state`. */
export function sendResponse(
  reply: FastifyReply,
  { details: { parameters }, isPassive }: OidcRequest,
  address: CheckedAddress,
  given: ResponseFields,
): void {
  const fields = { ...given, state: parameters.state };
  const mode = responseModeOf(parameters);
  if (isPassive) void reply.removeHeader('x-frame-options');
  if (mode === 'form_post' && /^https?:/i.test(address))
    sendPage(reply, formPostPage(address, fields, isPassive));
  else if (mode === 'fragment') redirect(reply, `${new URL(address).href}#${queryOf(fields)}`);
  else redirect(reply, withQuery(address, fields));
}
