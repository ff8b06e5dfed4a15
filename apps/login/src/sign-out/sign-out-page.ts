import { html, page, type Page } from '#markup';
import type { SignOut } from '#sign-in';

// A refresh waits for every image, and one application that never answers must not stop the rest.
const GIVE_UP_WAITING = "setTimeout(() => document.getElementById('continue').click(), 5000);";

/** Each image asks one application to end its session. Then the page goes on to `next`. */
export function signOutPage(applications: SignOut['applications'], next?: string): Page {
  const items = applications.map(
    ({ name, url }) => html`<li>${name} <img src="${url}" alt="" width="16" height="16" /></li>`,
  );
  return page({
    title: 'Signed out',
    body: html`<h1>You are signed out</h1>
      ${
        items.length > 0 &&
        html`<p>These applications are being asked to end their own sessions:</p>
          <ul>
            ${items}
          </ul>`
      }
      ${
        next
          ? html`<p><a id="continue" class="button" href="${next}">Continue</a></p>`
          : html`<p>On a shared computer, close the browser too.</p>`
      }`,
    images: applications.map(({ url }) => url),
    ...(next && { refresh: { seconds: 0, url: next }, script: GIVE_UP_WAITING }),
  });
}
