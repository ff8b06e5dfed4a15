import { html, page, type Page } from '#markup';
import { ACCOUNT_PATH } from './frame/paths.js';

export interface HomeView {
  /** The address that was opened names no page. */
  readonly isMissing: boolean;
  readonly username: string | undefined;
  readonly signOutUrl: string;
  readonly consoleUrl: string;
}

export function homePage({ isMissing, username, signOutUrl, consoleUrl }: HomeView): Page {
  const title = username ? 'You are signed in' : 'Sign in from an application';
  return page({
    title,
    body: html`<h1>${title}</h1>
      ${isMissing && html`<p class="alert warning">There is no page at this address.</p>`}
      ${
        username
          ? html`<p>
                You are signed in as <strong>${username}</strong>. Open the application that you
                want to use.
              </p>
              <p>
                <a id="account" class="button" href="${ACCOUNT_PATH.applications}">Your account</a>
                <a id="sign-out" class="button secondary" href="${signOutUrl}">Sign out</a>
              </p>`
          : html`<p>
                Open the application that you want to use, and choose to sign in there. It will send
                you here, and you will go back to it afterwards.
              </p>
              <p>
                You can also
                <a id="account" href="${ACCOUNT_PATH.applications}">sign in to your account</a>,
                which lists your applications.
              </p>`
      }
      <p class="muted">
        Administrators can <a id="console" href="${consoleUrl}">open the console</a>.
      </p>`,
  });
}
