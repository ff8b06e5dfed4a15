import { html, page, type Page } from '#markup';
import { ACTION } from './parameters.js';

export interface SignInResponse {
  /** A reply URL that the caller has checked is registered. */
  readonly replyUrl: string;
  readonly wresult: string;
  readonly wctx?: string | undefined;
}

/** The page that carries a token to its recipient: by script, or by a button without one. */
export function autoPostPage({ replyUrl, wresult, wctx }: SignInResponse): Page {
  if (!/^https?:\/\//i.test(replyUrl)) throw new TypeError('A reply URL must be http or https.');
  return page({
    title: 'Signing you in',
    body: html`<h1>Signing you in</h1>
      <form method="post" action="${replyUrl}">
        <input type="hidden" name="wa" value="${ACTION.signIn}" />
        <input type="hidden" name="wresult" value="${wresult}" />
        ${wctx !== undefined && html`<input type="hidden" name="wctx" value="${wctx}" />`}
        <p>Taking you back to the application.</p>
        <button type="submit">Continue</button>
      </form>`,
    // A click while the post is under way would send the one-time token twice.
    script: 'document.querySelector("button").disabled = true; document.forms[0].submit();',
    // The recipient may answer with a redirect to anywhere.
    formAction: 'any',
  });
}
