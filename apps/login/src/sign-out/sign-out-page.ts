import { html, page, type Html, type Page } from '#markup';
import { LOGIN_HOME_PATH, type SignOutNotice } from '#sign-in';

// A refresh waits for every image, and one application that never answers must not stop the rest.
// Unless every image and frame has arrived, the receipt is taken back, so that the next sign-out tries again.
const SCRIPT = `
const list = document.getElementById('applications');
function settle() {
  const isDone = document.readyState === 'complete' && [...list.querySelectorAll('img')].every((image) => image.complete && image.naturalWidth > 0);
  if (!isDone && list.dataset.receipt) document.cookie = list.dataset.receipt;
}
addEventListener('load', settle);
addEventListener('pagehide', settle);
setTimeout(() => { settle(); document.getElementById('continue')?.click(); }, 5000);
`;

export interface SignOutView {
  readonly notices: readonly SignOutNotice[];
  /** Where the page goes once the applications have answered. */
  readonly next?: string;
  /** From `NoticeReceipt.write`. */
  readonly receipt?: string;
  readonly framedBy?: readonly string[];
}

/** The sandbox keeps an application's page from taking the browser elsewhere. */
function itemOf({ applicationName, url, isFramed }: SignOutNotice): Html {
  return isFramed
    ? html`<li>
        ${applicationName}
        <iframe src="${url}" sandbox="allow-scripts allow-same-origin" hidden></iframe>
      </li>`
    : html`<li>${applicationName} <img src="${url}" alt="" width="16" height="16" /></li>`;
}

/** Each image or frame asks one application to end its session. */
export function signOutPage({ notices, next, receipt, framedBy }: SignOutView): Page {
  const distinct = [...new Map(notices.map((notice) => [notice.url, notice])).values()];
  const items = distinct.map(itemOf);
  const framed = distinct.flatMap(({ url, isFramed, leadsTo = url }) =>
    isFramed ? [url, leadsTo] : [],
  );
  return page({
    title: 'Signed out',
    body: html`<h1>You are signed out</h1>
      ${
        items.length > 0 &&
        html`<p>These applications are being asked to end their own sessions:</p>
          <ul id="applications" data-receipt="${receipt}">
            ${items}
          </ul>`
      }
      ${
        next
          ? html`<p><a id="continue" class="button" href="${next}">Continue</a></p>`
          : html`<p>On a shared computer, close the browser too.</p>
              <p><a id="sign-in-help" href="${LOGIN_HOME_PATH}">Sign in again</a></p>`
      }`,
    images: distinct.flatMap(({ url, isFramed }) => (isFramed ? [] : url)),
    frames: framed.length > 0 ? framed : undefined,
    framedBy,
    script: items.length > 0 ? SCRIPT : undefined,
    refresh: next === undefined ? undefined : { seconds: 0, url: next },
  });
}
