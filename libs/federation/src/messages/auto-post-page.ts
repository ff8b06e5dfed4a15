import { postingPage, type Page } from '#markup';
import { ACTION } from './parameters.js';

export interface SignInResponse {
  /** A reply URL that the caller has checked is registered. */
  readonly replyUrl: string;
  readonly wresult: string;
  readonly wctx?: string | undefined;
}

/** The page that carries a token to its recipient: by script, or by a button without one. */
export function autoPostPage({ replyUrl, wresult, wctx }: SignInResponse): Page {
  return postingPage({
    title: 'Signing you in',
    address: replyUrl,
    fields: { wa: ACTION.signIn, wresult, wctx },
    note: 'Taking you back to the application.',
  });
}
